using System.Net;
using System.Text;
using ConsensusNode.Common;
using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Network;
using ConsensusNode.Hosting;

namespace ConsensusNode.Provisioning.Flashing;

/// <summary>What one board is told over USB, and why it could not work with that.</summary>
internal sealed class BoardSettings
{
    private readonly List<string> _obstacles = [];
    private readonly NetworkSettings _settings;

    public BoardSettings(MeshPlan plan, NodePlan node, Secrets secrets, FlashOptions options)
    {
        Account? account = secrets.ForNode(node.Name);
        NeedsOneWire = node.Config.Sensor.Kind == SensorKind.Ds18b20;
        _settings = new NetworkSettings
        {
            Mesh = plan.Name,
            Node = node.Name,
            Brokers = [.. Brokers(plan.BrokersOf(node), options.BrokerUrls).Select(Address)],
            User = account?.User,
            Password = account?.Password,
            DirectKey = secrets.DirectKey,
            LedPin = options.LedPin,
            WrittenUnixSeconds = DateTimeOffset.UtcNow.ToUnixTimeSeconds(),
        };
        if (!CanBeBoard(node))
        {
            _obstacles.Add(
                $"{node.Name} uses a file, a topic or a recording, which a board cannot. Run it with `consensus node`.");
        }

        if (SettingsCodec.Read(Write(chip: null), out string problem) is null)
        {
            _obstacles.Add($"A board would refuse these settings: {problem}.");
        }
    }

    public bool NeedsOneWire { get; }

    /// <summary>The password and the key as the file spells them, where there are any.</summary>
    public IEnumerable<string?> SecretTexts => [_settings.Password, KeyText];

    /// <summary>Each of these stops a real run. A dry run only warns of them.</summary>
    public IReadOnlyList<string> Obstacles => _obstacles;

    private string? KeyText => _settings.DirectKey is { } key ? Convert.ToHexStringLower(key) : null;

    public static bool CanBeBoard(NodePlan node) => node.Config.Sensor.Kind != SensorKind.External && node.Sinks.Count == 0;

    /// <param name="chip">Null if nanoff did not say.</param>
    public byte[] Write(string? chip)
    {
        _settings.Chip = chip;
        return SettingsCodec.Write(_settings);
    }

    public byte[] WriteMasked()
    {
        string? password = _settings.Password;
        _settings.Password = password is null ? null : BoardFiles.Mask;
        string text = Encoding.UTF8.GetString(Write("<chip>"));
        _settings.Password = password;
        return Encoding.UTF8.GetBytes(
            KeyText is null ? text : text.Replace(KeyText, BoardFiles.Mask, StringComparison.OrdinalIgnoreCase));
    }

    private static IEnumerable<BrokerPlan> Brokers(IReadOnlyList<BrokerPlan> planned, IReadOnlyList<Uri> urls) =>
        urls.Count == 0 ? planned
        : urls.Count == planned.Count ? planned.Zip(urls, (broker, url) => broker with { Url = url })
        : throw new BadInputException(
            $"This node has {planned.Count} broker(s) in the mesh file: give --broker once for each, in order.");

    private static bool IsThisComputerOnly(Uri url) =>
        url.IsLoopback
        || (IPAddress.TryParse(url.IdnHost, out IPAddress? ip) && (ip.Equals(IPAddress.Any) || ip.Equals(IPAddress.IPv6Any)));

    private BrokerAddress Address(BrokerPlan broker)
    {
        if (IsThisComputerOnly(broker.Url))
        {
            _obstacles.Add(
                $"A board cannot reach {BrokerUrl.Format(broker.Url)}: on the board, a loopback address means the board itself. "
                + "Have the broker listen on the network, and put that address in the mesh file or give it with --broker.");
        }

        return new BrokerAddress
        {
            Host = broker.Url.IdnHost,
            Port = broker.Url.Port,
            Tls = broker.UsesTls(),
            Ca = broker.UsesTls() ? Authority(broker) : null,
        };
    }

    // Written afresh, so that a DER file becomes PEM and a key kept in the same file stays off the board.
    private string? Authority(BrokerPlan broker)
    {
        if (broker.CaFile is null)
        {
            _obstacles.Add(
                $"A board trusts no authority of its own: give {BrokerUrl.Format(broker.Url)} a 'ca' in the mesh file.");
            return null;
        }

        try
        {
            return BrokerTrust.ReadAuthority(broker.CaFile).ExportCertificatePems() + "\n";
        }
        catch (BadInputException error)
        {
            _obstacles.Add(error.Message);
            return null;
        }
    }
}
