namespace ConsensusNode.Common.Observation;

/// <summary>
/// Notices two nodes that use one name. A boot that has been replaced never speaks again, so boots that take turns are alive
/// at the same time.
/// </summary>
internal sealed class Rivalry
{
    // One late message of an old boot makes two turns: its own, and its successor's next.
    private const int TurnsThatProve = 3;

    // Nodes that push each other off a broker come back within half a minute.
    private static readonly TimeSpan LongestTurn = TimeSpan.FromSeconds(75);

    private int _speaker;
    private int _speakerBefore;
    private int _turns;
    private DateTimeOffset _turnedAt;

    public bool IsOn(DateTimeOffset now) => _turns >= TurnsThatProve && now - _turnedAt <= LongestTurn;

    /// <summary>This boot has just shown that it is alive.</summary>
    public void Heard(int boot, DateTimeOffset now)
    {
        if (boot == _speaker)
        {
            return;
        }

        if (boot == _speakerBefore)
        {
            _turns = now - _turnedAt <= LongestTurn ? Math.Min(_turns + 1, TurnsThatProve) : 1;
            _turnedAt = now;
        }

        (_speakerBefore, _speaker) = (_speaker, boot);
    }
}
