#nullable disable
using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Numbers;
using ConsensusNode.Core.Sensors;

namespace ConsensusNode.Scenarios;

/// <summary>Six nodes with noisy sensors on a lossy network. Each minute brings a fault, and the last are left to heal.</summary>
internal static class FaultScenario
{
    private const int StepsInMinute = 240;

    public static void Run(Transcript transcript)
    {
        string[] neighbours = { "bdf", "ace", "bdf", "ace", "bdf", "ace" };
        var configs = new NodeConfig[neighbours.Length];
        var signals = new GeneratedSignal[neighbours.Length];
        for (int i = 0; i < configs.Length; i++)
        {
            configs[i] = Config(i, neighbours[i]);
            signals[i] = new GeneratedSignal(configs[i].Name, 0, -Fixed.One, 5 * Fixed.One);
        }

        var dice = new Dice();
        var mesh = new TinyMesh(configs) { Transcript = transcript, DelayMs = 200, LossPercent = 5, DuplicatePercent = 5 };
        for (int minute = 0; minute < 10; minute++)
        {
            Disturb(mesh, minute);
            for (int step = 0; step < StepsInMinute; step++)
            {
                int node = step % configs.Length;
                long value = signals[node].At(mesh.NowMs) + dice.Below(80_000);
                bool broken = node == 4 && minute == 1;
                bool wild = node == 5 && minute == 4 && step < configs.Length;
                long pressure = (101_325 * Fixed.One) + (value * 7);
                long fault = node == 3 && minute == 7 ? -60 * Fixed.One : 0;
                mesh.Nodes[node]?.SetReading(0, broken ? Fixed.None : value + fault);
                mesh.Nodes[node]?.SetReading(1, node == 0 ? Fixed.None : wild ? -Fixed.Limit : pressure);
                mesh.Step();
            }

            mesh.Checkpoint(minute % 2);
        }
    }

    private static void Disturb(TinyMesh mesh, int minute)
    {
        switch (minute)
        {
            case 1:
                // Its links are suspended, and resume.
                mesh.Nodes[0].Connected(2, mesh.NowMs);
                break;
            case 2:
                mesh.SwitchOff(1, withWill: true);
                mesh.SwitchOff(2, withWill: false);
                break;
            case 3:
                mesh.Boot(1);
                mesh.Boot(2);
                mesh.Boot(3);
                break;
            case 5:
                mesh.Apply(0, Config(0, "bf"));
                mesh.Apply(3, Config(3, "ce"));
                break;
            case 6:
                mesh.DelayMs = 3000;
                mesh.LossPercent = 20;
                break;
            case 7:
                // Every node freezes.
                mesh.NowMs += 15_000;
                mesh.DelayMs = 200;
                mesh.LossPercent = 0;
                break;
        }
    }

    private static NodeConfig Config(int node, string neighbours)
    {
        ChannelConfig[] channels = { new() { Name = "temperature" }, new() { Name = "pressure", Tolerance = Fixed.One } };
        channels[0].Outlier = 20 * Fixed.One;
        channels[0].InitialZ = node * Fixed.One;
        NodeConfig config = TinyMesh.Config(node, neighbours, channels);
        config.HeartbeatMs = 10_000;
        config.InitialEta = node % 2 * Fixed.One;
        return config;
    }
}
