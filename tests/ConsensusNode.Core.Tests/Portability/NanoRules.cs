using Mono.Cecil;
using Mono.Cecil.Cil;

namespace ConsensusNode.Core.Tests.Portability;

public enum Rule
{
    /// <summary>They fail to link, crash or hang.</summary>
    Generics,
    MultiDimensionalArray,

    /// <summary>A value cast from unsigned to signed stays unsigned under shifts, remainders and widening.</summary>
    UnsignedArithmetic,

    /// <summary>nanoCLR ignores it.</summary>
    Checked,

    /// <summary>NaN compares and converts differently, and results would not be the host's bit for bit.</summary>
    FloatingPoint,
    Volatile,

    /// <summary>It gives the number, not the name.</summary>
    EnumToString,

    /// <summary>Static constructors run eagerly, in no order of dependency.</summary>
    StaticOrder,

    /// <summary>int.MinValue / -1 kills the process.</summary>
    DivisionByMinusOne,

    /// <summary>Comparing an element that was never assigned crashes nanoCLR, so fill an array before keeping it.</summary>
    UnfilledStringArray,

    /// <summary>It costs hundreds of statements, and formats differently.</summary>
    StringFormat,
    InputOutput,
    Threads,
    Clock,

    /// <summary>Any other part of the class library that is not known to behave as it does on the host.</summary>
    UnlistedLibraryType,
}

public sealed record Violation(Rule Rule, string Where, string What);

/// <summary>Finds, in compiled code, what the compiler accepts but nanoCLR gets wrong, and what the core must not do.</summary>
internal static class NanoRules
{
    private static readonly HashSet<string> ListedTypes =
    [
        "Void", "Object", "Boolean", "Byte", "Char", "Int32", "Int64", "String", "Array", "Enum", "ValueType", "Exception",
        "OutOfMemoryException", "RuntimeHelpers", "RuntimeFieldHandle",
    ];

    public static IEnumerable<Violation> Check(TypeDefinition type)
    {
        IEnumerable<TypeReference> declared =
        [
            type,
            type.BaseType ?? type,
            .. type.Interfaces.Select(implemented => implemented.InterfaceType),
            .. type.Fields.Where(field => !field.IsLiteral).Select(field => field.FieldType),
        ];
        return declared
            .SelectMany(used => OfType(used, type.Module).Select(rule => new Violation(rule, type.FullName, used.FullName)))
            .Concat(type.Methods.SelectMany(Check))
            .Concat(type.NestedTypes.SelectMany(Check));
    }

    private static IEnumerable<Violation> Check(MethodDefinition method)
    {
        IEnumerable<Instruction> code = method.Body?.Instructions ?? [];
        bool initialiser = method is { IsConstructor: true, IsStatic: true };
        IEnumerable<Rule> declared = OfMember(method, method.Module)
            .Concat((method.Body?.Variables ?? []).SelectMany(local => OfType(local.VariableType, method.Module)))
            .Concat(method.IsPInvokeImpl ? [Rule.InputOutput] : [])
            .Concat(initialiser && ReadsOthersStatics(method, method.DeclaringType, []) ? [Rule.StaticOrder] : []);
        return declared.Select(rule => new Violation(rule, method.FullName, "its declaration"))
            .Concat(code.SelectMany(
                step => OfInstruction(step, method), (step, rule) => new Violation(rule, method.FullName, $"{step}")));
    }

    private static IEnumerable<Rule> OfInstruction(Instruction step, MethodDefinition method)
    {
        Rule? own = step.OpCode.Code switch
        {
            _ when step.OpCode.Name.Contains(".ovf", StringComparison.Ordinal) => Rule.Checked,
            Code.Ldc_R4 or Code.Ldc_R8 or Code.Conv_R4 or Code.Conv_R8 or Code.Conv_R_Un => Rule.FloatingPoint,
            Code.Div_Un or Code.Rem_Un or Code.Shr_Un or Code.Conv_U4 => Rule.UnsignedArithmetic,
            Code.Conv_U8 when Constant(step.Previous) is null && !LoadsByteOrChar(step.Previous) => Rule.UnsignedArithmetic,
            Code.Volatile => Rule.Volatile,
            Code.Div or Code.Rem when Constant(step.Previous) == -1 => Rule.DivisionByMinusOne,
            Code.Newarr when step is { Operand: TypeReference { Name: "String" }, Next.OpCode.Code: Code.Stfld or Code.Stsfld }
                && step.Previous.OpCode.Code != Code.Ldc_I4_0 => Rule.UnfilledStringArray,

            // Boxing an enum, or calling through one, is how its name is asked for.
            Code.Box or Code.Constrained when step.Operand is TypeDefinition { IsEnum: true } => Rule.EnumToString,
            _ => null,
        };
        IEnumerable<Rule> operand = step.Operand is MemberReference member ? OfMember(member, method.Module) : [];
        return own is null ? operand : operand.Append(own.Value);
    }

    private static IEnumerable<Rule> OfMember(MemberReference member, ModuleDefinition module) => member switch
    {
        TypeReference type => OfType(type, module),
        FieldReference field => [.. OfType(field.DeclaringType, module), .. OfType(field.FieldType, module)],
        MethodReference { IsGenericInstance: true } or MethodReference { HasGenericParameters: true } => [Rule.Generics],
        MethodReference { Name: "Format", DeclaringType.Name: "String" } => [Rule.StringFormat],

        // A lock neither starts a thread nor sleeps, and the inbox that a transport's threads fill needs one.
        MethodReference { Name: "Enter" or "Exit", DeclaringType.Name: "Monitor" } => [],
        MethodReference method => method.Parameters.Select(parameter => parameter.ParameterType)
            .Append(method.ReturnType).Append(method.DeclaringType).SelectMany(type => OfType(type, module)),
        _ => [],
    };

    private static IEnumerable<Rule> OfType(TypeReference type, ModuleDefinition module) => type switch
    {
        { IsGenericInstance: true } or { IsGenericParameter: true } or { HasGenericParameters: true } => [Rule.Generics],
        ArrayType { Rank: > 1 } => [Rule.MultiDimensionalArray],
        RequiredModifierType { ModifierType.Name: "IsVolatile" } => [Rule.Volatile],
        TypeSpecification wrapper => OfType(wrapper.ElementType, module),
        _ when type.Scope == module => [],
        { Name: "UInt16" or "UInt32" or "UInt64" or "UIntPtr" } => [Rule.UnsignedArithmetic],
        { Name: "Single" or "Double" or "Decimal" or "Math" } => [Rule.FloatingPoint],
        { Name: "DateTime" or "Stopwatch" or "Environment" or "Timer" } => [Rule.Clock],
        { Name: "Console" or "Debug" } or { Namespace: "System.IO" or "System.Net" or "System.Net.Sockets" } =>
            [Rule.InputOutput],
        { Namespace: "System.Threading" } => [Rule.Threads],
        _ => ListedTypes.Contains(type.Name) ? [] : [Rule.UnlistedLibraryType],
    };

    // Follows calls, since an initialiser may reach another class's statics through any number of them.
    private static bool ReadsOthersStatics(MethodDefinition method, TypeDefinition owner, HashSet<MethodDefinition> seen) =>
        seen.Add(method) && method.HasBody && method.Body.Instructions.Any(step => step.Operand switch
        {
            FieldReference field => step.OpCode.Code is Code.Ldsfld or Code.Ldsflda && field.DeclaringType != owner,
            MethodDefinition callee => ReadsOthersStatics(callee, owner, seen),
            _ => false,
        });

    // The compiler widens these two with conv.u8, which is harmless for a value that cannot be negative.
    private static bool LoadsByteOrChar(Instruction step) =>
        step.OpCode.Code is Code.Ldelem_U1 or Code.Ldelem_U2 || step.Operand is MethodReference { ReturnType.Name: "Char" };

    private static long? Constant(Instruction step) => step.OpCode.Code switch
    {
        Code.Conv_I8 => Constant(step.Previous),
        Code.Ldc_I4_M1 => -1,
        Code.Ldc_I4 => (int)step.Operand,
        _ => null,
    };
}
