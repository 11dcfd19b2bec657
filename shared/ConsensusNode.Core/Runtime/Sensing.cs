using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Mesh;
using ConsensusNode.Core.Numbers;
using ConsensusNode.Core.Sensors;

namespace ConsensusNode.Core.Runtime;

/// <summary>Hands a node what its sensor has.</summary>
internal static class Sensing
{
    /// <summary>Makes the sensor for a configuration that the node has just been given.</summary>
    public static SensorReader Start(MeshNode node, ISensorHardware hardware)
    {
        NodeConfig config = node.Config;
        var sensor = new SensorReader(config, hardware);
        node.Telemetry.Sensor = sensor.Kind;
        node.Telemetry.AgeSeconds =
            config.Sensor.Kind == SensorKind.External && hardware is ISourceAges ? new int[config.Channels.Length] : null;

        // A channel that is still measured keeps its reading for the moment that the first new measurement takes.
        bool measures = sensor.NextPollMs != long.MaxValue;
        for (int i = 0; i < config.Channels.Length; i++)
        {
            if (!measures || config.Channels[i].Quantity == Quantity.None)
            {
                node.SetReading(i, Fixed.None);
            }
        }

        return sensor;
    }

    public static void PassReadings(MeshNode node, SensorReader sensor)
    {
        for (int i = node.Config.Channels.Length - 1; i >= 0; i--)
        {
            node.SetReading(i, sensor.Reading(i));
        }
    }

    public static void PassAges(int[] ageSeconds, ISourceAges source)
    {
        for (int i = 0; i < ageSeconds.Length; i++)
        {
            ageSeconds[i] = source.AgeSeconds(i);
        }
    }
}
