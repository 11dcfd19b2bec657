using ConsensusNode.Planning;
using ConsensusNode.Simulation;
using ConsensusNode.Simulation.Signals;

// What each tolerance costs on the paper's scenario, with half the paper's θ.
Console.WriteLine("tolerance,rms error,share of ticks with a send");
foreach (double tolerance in new[] { 0.02, 0.05, 0.2 })
{
    Run run = PaperScenario.Of(new PlanOverrides { Tolerance = tolerance }) with { Skip = TimeSpan.FromSeconds(1) };
    RunResult result = Simulator.Simulate(new PaperParameters { Theta = 0.45 }.ApplyTo(run));
    Console.WriteLine($"{tolerance},{result.RmsError:0.####},{result.SendFraction:0.####}");
}
