using ConsensusNode.Common;
using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Planning.Format;
using ConsensusNode.Planning.Graphs;
using ConsensusNode.Planning.Yaml;

namespace ConsensusNode.Planning.Loading;

/// <summary>Reads a mesh file into a plan, and puts the file's name and the line on any mistake.</summary>
internal static class MeshReader
{
    /// <summary>Room for the largest mesh at 800 bytes a node.</summary>
    private const int MaxBytes = 16 << 20;

    /// <param name="strict">Also refuses what only Home Assistant would, and a running mesh must not be stopped for.</param>
    public static MeshPlan Read(string path, PlanOverrides overrides, bool strict = false)
    {
        try
        {
            YamlValue document = YamlLoader.Load(
                YamlText.Decode(ReadBytes(path)),
                MeshPlanner.MaxNodes,
                "Give the path of a mesh file, or write one with `consensus init`.");
            YamlMap mesh = MeshFormat.Check(document);
            if (strict)
            {
                ChannelReader.CheckDeviceClasses(mesh);
            }

            return Plan(mesh, path, overrides);
        }
        catch (MistakeException mistake)
        {
            throw new BadInputException($"{path}, line {mistake.Line}: {mistake.Message}", mistake);
        }
    }

    public static string DefaultName(string path) => NodeNames.Clean(Path.GetFileNameWithoutExtension(path)) ?? "mesh";

    private static MeshPlan Plan(YamlMap mesh, string path, PlanOverrides overrides)
    {
        CheckTiming(mesh);
        string folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        IReadOnlyList<BrokerPlan> brokers = BrokerReader.OfMesh(mesh, folder);
        IReadOnlyList<ChannelPlan> channels = ChannelReader.Read(mesh, overrides);
        var reader = new NodeReader(mesh, channels, brokers, folder, new OutputReader(Path.GetFullPath(path)));
        NodePlan[] nodes = [.. mesh.Map("nodes")!.Entries.Values.Select(entry => reader.Read(entry.Key, entry.Value))];

        var plan = new MeshPlan(mesh.Text("name") ?? DefaultName(path), brokers, channels, nodes);
        var links = new LinkReader(mesh, plan);
        Graph graph = links.AddTo(TopologyReader.Read(mesh, plan));
        return PlanFinisher.Finish(plan, graph, overrides, links.InitialGain);
    }

    private static void CheckTiming(YamlMap mesh)
    {
        if (mesh.Milliseconds("heartbeat") < (mesh.Milliseconds("tick") ?? new NodeConfig().TickMs))
        {
            throw mesh["heartbeat"]!.Mistake(
                "heartbeat is shorter than a tick", "Lengthen it, or remove it for the default of 60s.");
        }
    }

    // In blocks, since a pipe or a device does not know its length.
    private static byte[] ReadBytes(string path)
    {
        if (!File.Exists(path))
        {
            throw new BadInputException(Directory.Exists(path)
                ? $"{path} is a folder. Give the path of a mesh file."
                : $"{path}: there is no such file. Check the path, or write a mesh file with `consensus init`.");
        }

        try
        {
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            using var content = new MemoryStream();
            byte[] block = new byte[1 << 16];
            while (content.Length <= MaxBytes && file.Read(block) is > 0 and int count)
            {
                content.Write(block, 0, count);
            }

            return content.Length <= MaxBytes ? content.ToArray() : throw new BadInputException(
                $"{path} is too large. A mesh file has at most {MaxBytes >> 20} MB and {MeshPlanner.MaxNodes} nodes.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new BadInputException($"{path} cannot be read: {error.Message}", error);
        }
    }
}
