using System.CommandLine;
using ConsensusNode.Common;
using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Messages;
using ConsensusNode.Provisioning.HomeAssistant;

namespace ConsensusNode.Cli.Provisioning;

/// <summary>The options of the commands that announce a mesh to Home Assistant.</summary>
internal sealed class DiscoveryArguments
{
    private readonly Option<bool> _none = new("--no-discovery") { Description = "Withdraw the mesh from Home Assistant." };
    private readonly Option<string> _prefix = new("--discovery-prefix")
    {
        Description = "Home Assistant's discovery prefix.",
        HelpName = "TOPIC",
        DefaultValueFactory = _ => Discovery.DefaultPrefix,
    };

    public void AddTo(Command command) => Array.ForEach<Option>([_none, _prefix], command.Add);

    public Func<MeshPlan, DiscoverySync> Read(ParseResult parsed)
    {
        string prefix = parsed.GetRequiredValue(_prefix);
        if (!prefix.Split('/').All(ConfigRules.IsName) || prefix.Split('/')[0] == Topics.Root)
        {
            throw new BadInputException(
                "--discovery-prefix must be a topic of letters, digits, '-', '_' and '/', outside consensus/.");
        }

        return plan => new DiscoverySync(plan, prefix, announce: !parsed.GetValue(_none));
    }
}
