using System.CommandLine;
using ConsensusNode.Common.Plans;
using ConsensusNode.Planning;

namespace ConsensusNode.Cli.Planning;

internal static class InitCommand
{
    public static Command Create()
    {
        Argument<string> mesh = Options.Mesh();
        var nodes = new Option<int>("--nodes") { Description = "How many nodes.", HelpName = "N", DefaultValueFactory = _ => 3 };
        var broker =
            new Option<string?>("--broker") { Description = "The MQTT broker. Default: this computer.", HelpName = "URL" };
        var name = new Option<string?>("--name") { Description = "The mesh's name. Default: the file's.", HelpName = "NAME" };
        var command =
            new Command("init", "Write a mesh file that runs as it is, on generated sensors.") { mesh, nodes, broker, name };
        command.SetAction(parsed =>
        {
            string path = parsed.GetRequiredValue(mesh);
            Uri? url = parsed.GetValue(broker) is { } text ? BrokerUrl.Parse(text) : null;
            StarterFile.Write(path, parsed.GetValue(nodes), url, parsed.GetValue(name));
            string typed = path.Contains(' ') ? $"\"{path}\"" : path;
            string broking = url is null or { IsLoopback: true }
                ? "runs a broker unless one answers, the nodes and the dashboard"
                : $"runs the nodes and the dashboard, and the broker too if {url.Host} is this computer";
            Console.WriteLine($"""
                Wrote {path}. Edit it, or try it as it is:
                  consensus up {typed}          {broking}
                  consensus check {typed}       looks the plan over
                  consensus simulate {typed}    runs it on a virtual network
                """);
        });
        return command;
    }
}
