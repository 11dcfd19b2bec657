using System.Reflection;
using System.Runtime.Loader;
using ConsensusNode.Core.Mesh;
using ConsensusNode.Simulation.Chaos;
using ConsensusNode.Simulation.Faults;
using Mono.Cecil;
using Mono.Cecil.Cil;

namespace ConsensusNode.Simulation.Tests.Faults;

public class ChaosTests
{
    private const int Seeds = 100;

    [Fact]
    public void The_first_seeds_pass() =>
        Assert.All(
            ChaosSweep.Run(ChaosRun.Of, 1, Seeds, cancel: TestContext.Current.CancellationToken),
            seed => Assert.Null(seed.Violation));

    // The link fails one way, and during its handshake the other way too, for good.
    [Fact]
    public void A_link_that_dies_in_its_handshake_is_not_taken_for_a_working_one() => Assert.Null(
        Assert.Single(ChaosSweep.Run(ChaosRun.Of, 205_711, 1, cancel: TestContext.Current.CancellationToken)).Violation);

    [Fact]
    public void They_try_every_kind_of_fault_on_small_and_large_meshes()
    {
        Run[] runs = [.. Enumerable.Range(1, Seeds).Select(ChaosRun.Of)];
        Assert.Equal(
            Enum.GetValues<FaultKind>(), runs.SelectMany(run => run.Faults).Select(fault => fault.Kind).Distinct().Order());
        Assert.Equal(2, runs.Min(run => run.Plan.Nodes.Count));
        Assert.Equal(3, runs.DistinctBy(run => (run.RunsWholeNodes, run.Plan.Nodes[0].Config.Direct)).Count());
        Assert.InRange(runs.Max(run => run.Plan.Nodes.Count), 80, 100);
    }

    // Each bug is planted in a copy of the compiled core, by removing one method's assignments to some fields.
    [Theory]
    [InlineData("a dead link's flow is not dropped", "Channel", "Empty", "Given Taken")]
    [InlineData("the neighbour's total is not adopted", "Estimator", "Correct", "Taken Passed")]
    [InlineData("a silent neighbour is never given up", "LinkKeeper", "AskAt", "AskMs")]
    [InlineData("a relay keeps what it is given", "FieldEvent", "PassOn", "Given")]
    [InlineData("a jolt starts no hold", "Hold", "Extend", "Holding")]
    [InlineData("a node that is cut off holds for ever", "Hold", "Decide", "Alone")]
    [InlineData("a hold never ends", "Hold", "Release", "Holding")]
    [InlineData("a neighbour's total does not reach the state", "Estimator", "ReviseAll", "Passed")]
    [InlineData("an output never switches", "OutputRule", "Switch", "IsOn")]
    public void They_catch_a_planted_bug(string bug, string type, string method, string fields)
    {
        Assembly tests =
            new Mutant(Plant(type, method, fields.Split(' '))).LoadFromAssemblyPath(typeof(ChaosTests).Assembly.Location);
        MethodInfo search = tests.GetType(typeof(ChaosTests).FullName!)!
            .GetMethod(nameof(FirstViolation), BindingFlags.NonPublic | BindingFlags.Static)!;
        string? violation = (string?)search.Invoke(null, null);
        Assert.True(violation is not null, $"No seed notices that {bug}.");
        Assert.DoesNotContain("crashed", violation, StringComparison.Ordinal);
        TestContext.Current.TestOutputHelper!.WriteLine($"{bug}: {violation}");
    }

    private static string? FirstViolation() => Enumerable.Range(1, Seeds)
        .Where(seed => ChaosRun.Of(seed).Plan.Nodes.Count <= 12)
        .Select(seed => ChaosSweep.Run(ChaosRun.Of, seed, 1)[0])
        .Where(result => result.Violation is not null)
        .Select(result => $"seed {result.Seed}: {result.Violation}")
        .FirstOrDefault();

    private static byte[] Plant(string type, string method, string[] fields)
    {
        using ModuleDefinition core = ModuleDefinition.ReadModule(typeof(MeshNode).Assembly.Location);
        Mono.Cecil.Cil.MethodBody body =
            core.Types.Single(found => found.Name == type).Methods.Single(found => found.Name == method).Body;
        Instruction[] stores = [.. body.Instructions
            .Where(step => step.OpCode == OpCodes.Stfld && fields.Contains(((FieldReference)step.Operand).Name))];
        Assert.NotEmpty(stores);
        foreach (Instruction store in stores)
        {
            (store.OpCode, store.Operand) = (OpCodes.Pop, null);
            body.GetILProcessor().InsertAfter(store, Instruction.Create(OpCodes.Pop));
        }

        using var image = new MemoryStream();
        core.Write(image);
        return image.ToArray();
    }

    private sealed class Mutant(byte[] core) : AssemblyLoadContext
    {
        protected override Assembly? Load(AssemblyName name) =>
            name.Name == typeof(MeshNode).Assembly.GetName().Name ? LoadFromStream(new MemoryStream(core))
            : name.Name!.StartsWith("ConsensusNode.", StringComparison.Ordinal)
                ? LoadFromAssemblyPath(Path.Combine(AppContext.BaseDirectory, $"{name.Name}.dll"))
            : null;
    }
}
