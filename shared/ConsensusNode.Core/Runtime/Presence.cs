using ConsensusNode.Core.Json;
using ConsensusNode.Core.Messages;
using ConsensusNode.Core.Network;
using ConsensusNode.Core.Storage;

namespace ConsensusNode.Core.Runtime;

/// <summary>
/// What a node says of itself on a broker beside its state: its ack, and its leaving. It also watches the node's own status
/// topic, where another node of the same name gives itself away. Times are on the awake clock.
/// </summary>
internal sealed class Presence
{
    // The node's own former boot accounts for two: its retained birth message, and its late will.
    private const int TwinSightings = 3;
    private const int TwinMemoryMs = 75_000;
    private const int MaxStatusBytes = 256;

    /// <summary>When <see cref="Acknowledge"/> next has work. Zero asks for an ack.</summary>
    public long DueMs = long.MaxValue;

    // Status messages of other boots, and when they stop counting.
    private int _sightings;
    private long _forgetMs;

    /// <summary>Clears the node's retained messages.</summary>
    public static void Withdraw(MqttSession session)
    {
        Publish(session, Topics.State, new byte[0]);
        Publish(session, Topics.Ack, new byte[0]);
        Publish(session, Topics.Status, new byte[0]);
    }

    /// <summary>Publishes the will, which a clean disconnection would discard.</summary>
    public static void SayGoodbye(MqttSession session)
    {
        if (session.Will != null)
        {
            Publish(session, Topics.Status, ByteWriter.Ascii(session.Will));
        }
    }

    public void Acknowledge(MqttSession session, ConfigKeeper keeper, long awakeMs)
    {
        bool hasTwin = _sightings >= TwinSightings && awakeMs < _forgetMs;
        byte[] ack = keeper.Ack(hasTwin);
        if (ack != null)
        {
            Publish(session, Topics.Ack, ack);
        }

        DueMs = hasTwin ? _forgetMs : long.MaxValue;
    }

    public void HearStatus(Supervisor supervisor, byte[] payload, ILog log, long awakeMs)
    {
        bool isBirth = Bytes.Same(payload, supervisor.Current.Birth);
        supervisor.Watchdog.StatusHeard(isBirth);
        if (isBirth || !IsOfAnotherBoot(payload, supervisor.Boot))
        {
            return;
        }

        _sightings = awakeMs < _forgetMs ? _sightings + 1 : 1;
        _forgetMs = awakeMs + TwinMemoryMs;
        if (_sightings == TwinSightings)
        {
            DueMs = 0;
            log.Write("another node uses this name: switch one off, or rename it");
        }
    }

    private static bool IsOfAnotherBoot(byte[] payload, int boot)
    {
        var status = new JsonReader(payload, MaxStatusBytes, StatusMessage.Version);
        return status.Whole(status.Root, "boot", boot) != boot;
    }

    private static void Publish(MqttSession session, string leaf, byte[] payload) =>
        session.Connection.Publish(Topics.Of(session.Settings.Mesh, session.Settings.Node, leaf), payload);
}
