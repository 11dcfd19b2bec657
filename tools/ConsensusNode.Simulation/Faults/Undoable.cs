namespace ConsensusNode.Simulation.Faults;

internal static class Undoable
{
    /// <summary>Adds an item, and returns what takes it out again.</summary>
    /// <param name="changed">Called after each of the two.</param>
    public static Action AddForNow<T>(this List<T> active, T item, Action? changed = null)
    {
        active.Add(item);
        changed?.Invoke();
        return () =>
        {
            active.Remove(item);
            changed?.Invoke();
        };
    }
}
