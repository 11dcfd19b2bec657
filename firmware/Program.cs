using System;
using System.Threading;
using ConsensusNode.Core.Network;
using ConsensusNode.Core.Runtime;
using ConsensusNode.Firmware.Adapters;

namespace ConsensusNode.Firmware;

internal static class Program
{
    public static void Main()
    {
        var board = new Esp32Board();
        MqttClients mqtt = board.Mqtt;
        var datagrams = new UdpPort(board);
        var runtime = new BoardRuntime(board, mqtt, new Esp32Sensors(), new FlashFiles(), board, board, board, datagrams);
        while (true)
        {
            // A loop that is behind still sleeps, so that a thread that is connecting gets its turn.
            long dueInMs = runtime.Poll(Environment.TickCount64) - Environment.TickCount64;
            int waitMs = dueInMs < 1 ? 1 : (int)dueInMs;

            // Left alone, the runtime compacts the heap only once an allocation has failed, in the middle of any method. That
            // can crash it, if some thread is inside a call that it has inlined. Here no thread is.
            if (board.IsUntidy && Background.IsIdle)
            {
                board.IsUntidy = false;
                nanoFramework.Runtime.Native.GC.Run(true);
            }
            else if (mqtt.Awaited is BrokerStream stream)
            {
                stream.Wait(waitMs);
            }
            else
            {
                Thread.Sleep(waitMs);
            }
        }
    }
}
