namespace ConsensusNode.Common.Plans;

/// <summary>Where a node hosted on a computer puts one output's state.</summary>
public abstract record OutputSink;

/// <summary>A file that holds 1 or 0.</summary>
public sealed record FileSink(string Path) : OutputSink;

/// <summary>An MQTT topic, such as a smart plug's, and the payloads that switch it.</summary>
public sealed record TopicSink(string Topic, string On = "ON", string Off = "OFF") : OutputSink;
