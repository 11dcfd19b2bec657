using System.Reflection;

namespace ConsensusNode.Simulation.Chaos.Safety;

/// <summary>
/// Estimates what an object and all that it refers to would take on a 32-bit nanoCLR, where every field is a 12-byte block.
/// </summary>
internal static class BoardHeap
{
    private const int Block = 12;
    private const BindingFlags Declared =
        BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    public static long Of(object root) => Of(root, new HashSet<object>(ReferenceEqualityComparer.Instance));

    private static long Of(object? value, HashSet<object> seen) => value switch
    {
        null or ValueType => 0,
        _ when !seen.Add(value) => 0,
        string text => Block + text.Length,
        object?[] items => (2 * Block) + items.Sum(item => Block + Of(item, seen)),
        Array numbers => (2 * Block) + Buffer.ByteLength(numbers),
        _ => Block + Fields(value.GetType()).Sum(field => Block + Of(field.GetValue(value), seen)),
    };

    private static IEnumerable<FieldInfo> Fields(Type? type) =>
        type is null ? [] : type.GetFields(Declared).Concat(Fields(type.BaseType));
}
