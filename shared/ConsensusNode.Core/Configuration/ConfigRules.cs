using ConsensusNode.Core.Numbers;
using ConsensusNode.Core.Sensors;

namespace ConsensusNode.Core.Configuration;

/// <summary>What a node can run. The planner and the node apply these same rules.</summary>
public static class ConfigRules
{
    public const int MaxNameLength = 32;
    public const int MaxTickMs = 10_000;
    public const int MaxDelayMs = 60_000;
    public const int MaxHeartbeatMs = 86_400_000;
    public const int MaxHoldMs = 86_400_000;

    /// <summary>The longest that an output's least on time or least off time may be.</summary>
    public const int MaxLeastTimeMs = 86_400_000;
    public const long MinTolerance = 10;

    private const string NameRule = "must be 1 to 32 letters, digits, '-' or '_'";
    private const long MaxRate = 1000 * Fixed.One;

    /// <summary>Names of meshes, nodes and channels go unescaped into topics and messages.</summary>
    public static bool IsName(string name)
    {
        if (name == null || name.Length == 0 || name.Length > MaxNameLength)
        {
            return false;
        }

        for (int i = 0; i < name.Length; i++)
        {
            char c = name[i];
            if (!((c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '-' || c == '_'))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Why a node cannot run this configuration, or null if it can. The sensor has rules of its own.</summary>
    public static string Problem(NodeConfig config) =>
        !IsName(config.Name) ? "the node's name " + NameRule
        : TimingProblem(config) ?? ParameterProblem(config) ?? ChannelProblem(config.Channels) ?? LinkProblem(config)
            ?? OutputProblem(config);

    private static string TimingProblem(NodeConfig config) =>
        !Within(config.TickMs, 1, MaxTickMs) ? "tick must be from 1ms to 10s"
        : !Within(config.DelayMs, 0, MaxDelayMs) ? "delay must be from 0 to 60s"
        : !Within(config.HeartbeatMs, config.TickMs, MaxHeartbeatMs) ? "heartbeat must be from one tick to 24h"
        : !Within(config.HoldMs, 0, MaxHoldMs) ? "hold must be from 0 to 24h"
        : null;

    private static string ParameterProblem(NodeConfig config) =>
        !Within(config.Gamma, 1, MaxRate) ? "gamma must be above 0 and at most 1000"
        : !Within(config.Alpha, 1000, MaxRate) ? "alpha must be from 0.001 to 1000"
        : !Within(config.Delta, Fixed.One, MaxRate) ? "delta must be from 1 to 1000"
        : !Within(config.Theta, 1000, Fixed.One - 1) ? "theta must be at least 0.001 and below 1"
        : !Within(config.Coupling, 0, Fixed.One) ? "coupling must be from 0 to 1"
        : !Within(config.InitialEta, 0, Fixed.Limit) ? "eta0 must be from 0 to 1e9"
        : null;

    private static string ChannelProblem(ChannelConfig[] channels)
    {
        if (channels == null || !Within(channels.Length, 1, NodeConfig.MaxChannels))
        {
            return "a node runs 1 to 4 channels";
        }

        for (int i = 0; i < channels.Length; i++)
        {
            ChannelConfig channel = channels[i];
            string problem =
                !IsName(channel.Name) ? "its name " + NameRule
                : !Within(channel.Tolerance, MinTolerance, Fixed.Limit / 1000) ? "tolerance must be from 0.00001 to 1000000"
                : !Within(channel.Beta, 0, Fixed.Limit) ? "beta must be from 0 to 1e9"
                : !Within(channel.InitialZ, -Fixed.Limit, Fixed.Limit) ? "z0 must be within 1e9 of zero"
                : !Within(channel.Outlier, 0, Fixed.Limit) ? "outlier must be from 0 to 1e9"
                : null;
            for (int j = 0; j < i; j++)
            {
                problem = channels[j].Name == channel.Name ? "it is listed twice" : problem;
            }

            if (problem != null)
            {
                return "channel " + channel.Name + ": " + problem;
            }
        }

        return null;
    }

    private static string LinkProblem(NodeConfig config)
    {
        LinkConfig[] links = config.Links;
        if (links == null || links.Length > NodeConfig.MaxLinks)
        {
            return "a node has at most 8 links";
        }

        for (int i = 0; i < links.Length; i++)
        {
            LinkConfig link = links[i];
            string problem =
                !IsName(link.Neighbour) ? "its name " + NameRule
                : link.Neighbour == config.Name ? "a node cannot link to itself"
                : GainProblem(link.InitialGains, config.Channels.Length);
            for (int j = 0; j < i; j++)
            {
                problem = links[j].Neighbour == link.Neighbour ? "it is listed twice" : problem;
            }

            if (problem != null)
            {
                return "link to " + link.Neighbour + ": " + problem;
            }
        }

        return null;
    }

    private static string GainProblem(long[] gains, int channels)
    {
        if (gains == null)
        {
            return null;
        }

        for (int i = 0; i < gains.Length; i++)
        {
            if (!Within(gains[i], 1, Fixed.Limit))
            {
                return "mu0 must be above 0 and at most 1e9";
            }
        }

        return gains.Length == channels ? null : "it needs one mu0 for each channel";
    }

    private static string OutputProblem(NodeConfig config)
    {
        OutputConfig[] outputs = config.Outputs;
        for (int i = 0; outputs != null && i < outputs.Length; i++)
        {
            OutputConfig output = outputs[i];
            string problem =
                i == NodeConfig.MaxOutputs ? "a node has at most 4 outputs"
                : !IsName(output.Name) ? "its name " + NameRule
                : !Within(output.Channel, 0, config.Channels.Length - 1) ? "its channel is not one of the node's"
                : !Within(output.Pin, OutputConfig.NoPin, Pins.Highest) ? "pin must be a GPIO"
                : !Within(output.OnAt, -Fixed.Limit, Fixed.Limit) || !Within(output.OffAt, -Fixed.Limit, Fixed.Limit)
                    ? "its thresholds must be within 1e9 of zero"
                : output.OnAt == output.OffAt ? "its two thresholds must differ"
                : !Within(output.MinOnMs, 0, MaxLeastTimeMs) || !Within(output.MinOffMs, 0, MaxLeastTimeMs)
                    ? "min_on and min_off must be from 0 to 24h"
                : null;
            for (int j = 0; j < i; j++)
            {
                problem = outputs[j].Name == output.Name ? "it is listed twice"
                    : outputs[j].Pin == output.Pin && output.Pin != OutputConfig.NoPin ? "its pin is taken by " + outputs[j].Name
                    : problem;
            }

            if (problem != null)
            {
                return "output " + output.Name + ": " + problem;
            }
        }

        return null;
    }

    private static bool Within(long value, long minimum, long maximum) => value >= minimum && value <= maximum;
}
