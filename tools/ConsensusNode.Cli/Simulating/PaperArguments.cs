using System.CommandLine;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Simulation;

namespace ConsensusNode.Cli.Simulating;

/// <summary>The paper's parameters and initial conditions, which any run can be given.</summary>
internal sealed class PaperArguments
{
    private readonly Option<double?> _gamma = Number("--gamma", "γ: how fast the estimator forgets its start, per second.");
    private readonly Option<double?> _alpha = Number("--alpha", "α: how fast the trigger's budget relaxes, per second.");
    private readonly Option<double?> _beta = Number("--beta", "β: the trigger's bound on how fast the signals move.");
    private readonly Option<double?> _delta = Number("--delta", "δ: how fast an error spends the trigger's budget.");
    private readonly Option<double?> _theta = Number("--theta", "θ: how much an error weighs against the budget.");
    private readonly Option<double?> _z0 = Number("--z0", "z(0): each estimate's first offset from its reading.");
    private readonly Option<double?> _mu0 = Number("--mu0", "μ(0): each link's first gain.");
    private readonly Option<double?> _eta0 = Number("--eta0", "η(0): the trigger's first budget.");
    private readonly Option<Trigger?> _trigger =
        Options.Value<Trigger?>("--trigger", "dynamic|static|periodic", "When a node publishes. [dynamic]");
    private readonly Option<bool> _randomStart =
        new("--random-start") { Description = "Draw z(0), μ(0) and η(0) at random, from --seed." };

    public Option[] All => [_gamma, _alpha, _beta, _delta, _theta, _z0, _mu0, _eta0, _trigger, _randomStart];

    public Run ApplyTo(Run run, ParseResult parsed)
    {
        var parameters = new PaperParameters
        {
            Gamma = parsed.GetValue(_gamma),
            Alpha = parsed.GetValue(_alpha),
            Beta = parsed.GetValue(_beta),
            Delta = parsed.GetValue(_delta),
            Theta = parsed.GetValue(_theta),
            InitialZ = parsed.GetValue(_z0),
            InitialGain = parsed.GetValue(_mu0),
            InitialEta = parsed.GetValue(_eta0),
            Trigger = parsed.GetValue(_trigger),
        };
        run = parameters == new PaperParameters() ? run : parameters.ApplyTo(run);
        return parsed.GetValue(_randomStart) ? RandomStart.ApplyTo(run) : run;
    }

    private static Option<double?> Number(string name, string description) => Options.Value<double?>(name, "X", description);
}
