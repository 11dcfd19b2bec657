namespace ConsensusNode.Simulation.Tests.Laws;

/// <summary>
/// One sensing node under the field law as docs/algorithm.md gives it, in floating point, with nothing of the product in it.
/// Values are in tolerances, and times in seconds. Every node is taken to have the same degree and round.
/// </summary>
internal sealed class FieldEquations(bool[] ownsLink, double h, double round, double alpha, double eta)
{
    private const double Gamma = 0.1;
    private const double Delta = 1;
    private const double Theta = 0.9;
    private const double Beta = 100;
    private const double C = 0.3;
    private const double Mu0 = 1.0 / 2048;

    private double _trend;
    private double _eventTime;

    public Link[] Links { get; } = [.. ownsLink.Select(owns => new Link(owns))];

    public double Phi { get; set; }

    public double Level { get; set; }

    public double Eta { get; private set; } = eta;

    public double X => Phi - Links.Sum(link => link.Given - link.Taken);

    /// <summary>The estimate, before it is rounded to a tenth.</summary>
    public double Estimate => Level + Math.Clamp((Mean - Level) / 4, -0.2, 0.2);

    private int N => Links.Length;

    private double Mean => Links.Average(link => link.PeerLevel);

    private double K => C / (N * round);

    /// <summary>The estimator's tick.</summary>
    /// <returns>The trigger's drive.</returns>
    public double Flow()
    {
        double w = Links.Sum(link => link.U + link.Momentum - link.PeerMomentum);
        foreach (Link link in Links)
        {
            link.Given += (link.Momentum + (link.U / 2)) * h;
            link.Taken += (link.PeerMomentum - (link.U / 2)) * h;
            link.Unrevised += h;
        }

        double epsilon = Math.Clamp(X - Level, -64, 64);
        return (Beta * Math.Abs(epsilon)) - (Math.Clamp(w, -Beta / 2, Beta / 2) * epsilon);
    }

    /// <summary>Positive if the trigger fires, in tolerances of lasting error.</summary>
    public double Margin(double drive) =>
        Math.Min(((Theta * drive) - Eta) / (Beta * (Theta + (Delta / alpha))), Math.Abs(X - Level) - 0.5);

    public void Spend(double drive)
    {
        double eta0 = 63.0 / 64 * Beta * (Theta + (Delta / alpha));
        Eta += h * ((-alpha * (Eta - eta0)) - (Delta * drive)) / (1 + (alpha * h));
    }

    /// <summary>Lets a link's momenta fade and its gain rise, for the time since it was last revised.</summary>
    public void Age(Link link)
    {
        double fade = Fade(link.Unrevised);
        (link.Momentum, link.PeerMomentum) = (link.Momentum * fade, link.PeerMomentum * fade);
        double gap = Math.Abs(Level - link.PeerLevel);
        if (link.Mu < K * gap / 2)
        {
            link.Mu = Math.Min(K * gap / 2, link.Mu + (((link.Mu / 60) + Math.Max(0, gap - 1)) * link.Unrevised));
        }

        link.Unrevised = 0;
    }

    public void SetRate(Link link)
    {
        double d = Level - link.PeerLevel;
        if (d != 0 && Math.Sign(d) != link.Direction)
        {
            (link.Direction, link.Mu) = (Math.Sign(d), Mu0);
        }

        link.U = Math.Clamp(K * d, -2 * link.Mu, 2 * link.Mu);
    }

    public void Hear(Link link, double level, double given, double momentum, double mu)
    {
        Age(link);
        (link.PeerLevel, link.Taken, link.PeerMomentum, link.Mu) = (level, given, momentum, link.Owned ? link.Mu : mu);
        SetRate(link);
    }

    /// <param name="toLevel">Rounds to half a tolerance.</param>
    public void Event(double time, Func<double, double> toLevel)
    {
        double since = time - _eventTime;
        double s = Math.Floor(256 * since / (since + (3 * (round - h)) + (h / 2) + 0.001)) / 256;
        _eventTime = time;
        _trend += (Math.Clamp(X - Level, -1, 1) - _trend) * 3 / 16;
        double aim = X + (2.0 / 3 * s * (1 - Fade(since)) * _trend);
        Level = toLevel(aim + (s * N * Portion(Mean - aim, 2, 1.0 / (N + 1))));
        double[] lifts =
        [
            .. Links.Select(link =>
                s * (Portion(Mean - link.PeerLevel, 1, 0.75) - Math.Clamp((link.Given - link.Taken) / 512, -1 / 16.0, 1 / 16.0))),
        ];
        foreach ((Link link, double lift) in Links.Zip(lifts))
        {
            double gift = ((aim - Level - lifts.Sum()) / N) + lift;
            link.Given += gift;
            link.Momentum += 3.0 / 8 * Math.Clamp(gift, -1, 1) / (since + (10 * round));
        }
    }

    private double Fade(double time) => 1 / (1 + (Gamma * time / (1 + (Gamma * h))));

    private double Portion(double gap, double band, double share)
    {
        double near = Math.Clamp(gap, -band, band);
        return (near * share) + ((gap - near) / (N + 1));
    }

    internal sealed class Link(bool owned)
    {
        public bool Owned => owned;

        public double PeerLevel { get; set; }

        public double Given { get; set; }

        public double Taken { get; set; }

        public double Momentum { get; set; }

        public double PeerMomentum { get; set; }

        public double U { get; set; }

        public double Mu { get; set; } = Mu0;

        public int Direction { get; set; } = 1;

        public double Unrevised { get; set; }
    }
}
