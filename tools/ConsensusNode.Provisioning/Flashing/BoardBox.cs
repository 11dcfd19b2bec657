using ConsensusNode.Common;

namespace ConsensusNode.Provisioning.Flashing;

/// <summary>Takes the user through several boards, one at a time. A board that fails can be tried again, or skipped.</summary>
internal sealed class BoardBox(TextReader input, TextWriter output, TextWriter errors)
{
    /// <param name="flash">Flashes the board that is plugged in as the named node.</param>
    /// <returns>The nodes that were not flashed.</returns>
    public async Task<IReadOnlyList<string>> FlashAsync(
        IReadOnlyList<string> names, Func<string, Task> flash, CancellationToken cancel)
    {
        List<string> left = [.. names];
        int index = 0;
        while (index < names.Count)
        {
            string name = names[index];
            output.WriteLine($"Board {index + 1} of {names.Count}: plug in {name} and press Enter, or type skip or quit.");
            string? answer = await Task.Run(input.ReadLine, cancel).WaitAsync(cancel);
            switch (answer?.Trim().ToLowerInvariant())
            {
                case null or "q" or "quit":
                    return left;
                case "s" or "skip":
                    index++;
                    break;
                case "" when await TryAsync(flash, name):
                    left.Remove(name);
                    index++;
                    break;
            }
        }

        return left;
    }

    private async Task<bool> TryAsync(Func<string, Task> flash, string name)
    {
        try
        {
            await flash(name);
            return true;
        }
        catch (JobFailedException error)
        {
            errors.WriteLine($"error: {error.Message}");
            return false;
        }
    }
}
