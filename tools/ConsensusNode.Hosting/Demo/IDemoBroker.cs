namespace ConsensusNode.Hosting;

/// <summary>What the demo's <see cref="IDemoControls"/> can also do: take the broker away, and still see the nodes.</summary>
internal interface IDemoBroker
{
    /// <summary>The nodes' own state and status messages while they have no broker, under their usual topics.</summary>
    event Action<BrokerMessage>? Overheard;

    /// <summary>False where the broker is not the demo's own.</summary>
    bool CanStopBroker { get; }

    bool IsBrokerStopped { get; }

    /// <summary>Returns at once, and may be repeated. <see cref="IDemoControls.Reset"/> starts the broker too.</summary>
    void SetBrokerStopped(bool stopped);
}
