using System.Net;
using ConsensusNode.Common;
using ConsensusNode.Hosting;

namespace ConsensusNode.Dashboard;

public sealed record DashboardOptions
{
    public const int DefaultPort = 8080;
    public const string TokenVariable = "CONSENSUS_DASHBOARD_TOKEN";

    private const int MinTokenLength = 16;
    private static readonly TimeSpan MinRetention = TimeSpan.FromMinutes(1);

    /// <summary>Anything but loopback needs a <see cref="Token"/>.</summary>
    public IPAddress Address { get; init; } = IPAddress.Loopback;

    /// <summary>Null takes <see cref="DefaultPort"/>, or the next that is free; zero takes any.</summary>
    public int? Port { get; init; }

    /// <summary>With a token, only those who give it see the mesh.</summary>
    public string? Token { get; init; }

    /// <summary>The account to read the brokers with; null connects anonymously.</summary>
    public Account? Account { get; init; }

    /// <summary>The SQLite file that keeps the history; null keeps it only while the dashboard runs.</summary>
    public string? HistoryFile { get; init; }

    /// <summary>How long history is kept. The file remembers it; null leaves it as it was.</summary>
    public TimeSpan? Retention { get; init; }

    /// <summary>Told each line of the page's log. A line holds no control characters.</summary>
    public Action<string>? Log { get; init; }

    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>Nodes are provisioned through the broker, so it is a problem if that has lost their configurations.</summary>
    internal bool ExpectsConfigurations { get; init; }

    /// <summary>Refuses what would be unsafe, before any socket or file is opened.</summary>
    internal void Check()
    {
        string? problem =
            Port is < 0 or > IPEndPoint.MaxPort ? $"{Port} is not a port: use 1 to {IPEndPoint.MaxPort}, or 0 for any free one."
            : Token is null && !IPAddress.IsLoopback(Address) ? $"A dashboard on {Address} needs a token."
            : Token is not null && (Token.Length < MinTokenLength || Token.Any(c => c is <= ' ' or > '~'))
                ? $"The dashboard's token must be at least {MinTokenLength} ASCII characters, with no spaces."
            : Retention < MinRetention ? $"The retention must be at least {Durations.Format(MinRetention)}."
            : null;
        if (problem is not null)
        {
            throw new BadInputException(problem);
        }
    }
}
