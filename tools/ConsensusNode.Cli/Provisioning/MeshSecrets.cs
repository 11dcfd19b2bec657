using ConsensusNode.Common.Plans;
using ConsensusNode.Hosting;

namespace ConsensusNode.Cli.Provisioning;

/// <summary>A mesh's secrets, as the commands that operate it need them.</summary>
internal static class MeshSecrets
{
    /// <summary>Finds them, and warns if other users could too.</summary>
    public static Secrets Find(string? meshPath)
    {
        if (Secrets.ExposureWarning(meshPath) is { } warning)
        {
            Console.Error.WriteLine($"warning: {warning}");
        }

        return Secrets.Find(meshPath);
    }

    /// <summary>Makes the key for direct links, if the mesh needs one and the secrets file has none.</summary>
    /// <returns>What to tell the user, if a key was made.</returns>
    public static string? EnsureDirectKey(string meshPath, MeshPlan plan)
    {
        string path = Secrets.PathFor(meshPath);
        return plan.Nodes.Any(node => node.Config.Direct) && Secrets.GetOrCreateDirectKey(path).IsNew
            ? $"Made the key for direct links, in {path}. Boards that were flashed without it need `consensus flash` again, "
                + "and other computers need a copy of that file."
            : null;
    }
}
