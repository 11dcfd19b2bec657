using System.Globalization;
using System.Text;
using ConsensusNode.Common;
using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Planning.Format;
using ConsensusNode.Planning.Loading;

namespace ConsensusNode.Planning;

/// <summary>The commented mesh file that a new user starts from. It runs as it is, on generated sensors.</summary>
public static class StarterFile
{
    /// <summary>Writes the file, and never over an existing one.</summary>
    /// <param name="broker">Null for one on this computer.</param>
    /// <param name="meshName">Null names the mesh after its file.</param>
    /// <exception cref="BadInputException">The file exists, or the arguments would not make a mesh.</exception>
    public static void Write(string path, int nodeCount, Uri? broker = null, string? meshName = null)
    {
        string? problem =
            nodeCount is < 1 or > MeshPlanner.MaxNodes ? $"a mesh has 1 to {MeshPlanner.MaxNodes} nodes, not {nodeCount}"
            : meshName is not null && !ConfigRules.IsName(meshName) ? $"the mesh's name must be {NodeNames.Rule}"
            : string.IsNullOrWhiteSpace(Path.GetFileName(path)) ? "give the mesh file a name, such as mesh.yaml"
            : Path.Exists(path) ? $"{path} already exists, and is left as it is. Choose another name, or remove it first."
            : null;
        if (problem is not null)
        {
            throw new BadInputException(problem);
        }

        string text = Text(meshName ?? MeshReader.DefaultName(path), nodeCount, broker ?? BrokerReader.Loopback);
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        using var file = new FileStream(path, FileMode.CreateNew);
        file.Write(Encoding.UTF8.GetBytes(text));
    }

    // The nodes come last, so that a line appended to the file is a new node.
    private static string Text(string meshName, int nodeCount, Uri broker) =>
        $$$$"""
        # A ConsensusNode mesh. `consensus up` runs it, and applies each edit that you save. `consensus check` looks it over.
        # For completion in an editor, save what `consensus schema` prints and choose it as this file's JSON Schema.
        version: {{{{MeshFormat.Version}}}}

        # Topics start with consensus/<name>/, so meshes that share a broker need different names.
        name: {{{{meshName}}}}

        # In order of preference. Boards need an address on your network, not 127.0.0.1. Passwords never go in this file.
        # For TLS with your own CA, write an entry as {url: mqtts://broker.local:8883, ca: ca.crt}
        brokers:
          - {{{{BrokerUrl.Format(broker)}}}}

        # What the mesh averages: up to four channels.
        channels:
          temperature:
            unit: °C
            tolerance: 0.1      # how close to the true mean is close enough; smaller costs more messages
            range: [0, 40]      # the readings that you expect; one outside it is pointed out, and still counts
            valid: [-40, 80]    # a reading outside this is a sensor's fault, and never counts
            outlier: 15         # a reading this far from the others is set aside until it agrees again (needs three sensors)

        # Who hears whom: auto, ring, line, grid, nearest or explicit.
        topology: auto

        # To go on averaging from node to node while the broker is away, remove the # from the next line.
        # direct: true

        # One line a node: add a line to add a node, and delete its line to remove it. Other sensors look like this:
        #   kitchen: {sensor: sht3x, offset: -0.3}
        #   cellar: {sensor: bme280}
        #   porch: {sensor: adc, pin: 34, scale: 100, offset: -50}
        #   vent: {sensor: none, outputs: {fan: {pin: 26, on_above: 28, off_below: 27}}}
        #   attic: {topic: zigbee2mqtt/attic, field: temperature}    (runs on this computer)
        nodes:

        """.ReplaceLineEndings("\n") + string.Concat(Enumerable.Range(1, nodeCount).Select(NodeLine));

    // Multiples of the golden ratio spread evenly over 16 to 26 °C, and a node's level does not depend on how many follow.
    private static string NodeLine(int number) => string.Create(
        CultureInfo.InvariantCulture,
        $"  node{number}: {{sensor: generated, level: {16 + (10 * (number * 0.618034 % 1)):0.0}, swing: 0.5}}\n");
}
