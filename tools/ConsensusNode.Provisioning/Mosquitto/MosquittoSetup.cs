using ConsensusNode.Common;
using ConsensusNode.Common.Plans;
using ConsensusNode.Hosting;

namespace ConsensusNode.Provisioning.Mosquitto;

/// <param name="Folder">Where the files are written; with several brokers, in a folder for each.</param>
/// <param name="InstallFolder">Where Mosquitto will find them, if they are to be copied.</param>
/// <param name="CertificateFile">
/// The user's own certificate, with <paramref name="KeyFile"/>; null makes a private authority.
/// </param>
internal sealed record MosquittoOptions(
    string Folder, string? InstallFolder = null, string? CertificateFile = null, string? KeyFile = null);

/// <param name="PrivateAuthority">The brokers' certificates come from the mesh's own authority.</param>
internal sealed record MosquittoFiles(IReadOnlyList<BrokerFolder> Brokers, int NewAccounts, bool PrivateAuthority);

/// <summary>Writes everything that Mosquitto needs to serve one mesh. A rerun keeps passwords, keys and certificates.</summary>
internal static class MosquittoSetup
{
    public static MosquittoFiles Write(MeshPlan plan, string secretsPath, MosquittoOptions options)
    {
        List<BrokerPlan> secured = [.. plan.Brokers.Where(broker => broker.UsesTls())];
        List<BrokerFolder> folders = [.. plan.Brokers.Select(broker => new BrokerFolder(plan, broker, options))];
        folders.ForEach(folder => folder.RefuseForeignFiles());
        CheckCertificates(secured, options);

        // Passwords are stored before anything is made from them, so that an interrupted run loses none.
        MeshAccounts accounts = MeshAccounts.Complete(plan, secretsPath);
        if (!Directory.Exists(options.Folder))
        {
            Directory.CreateDirectory(options.Folder);
            File.WriteAllText(Path.Combine(options.Folder, ".gitignore"), "*\n");
        }

        using PrivateAuthority? authority =
            secured.Count > 0 && options.CertificateFile is null
                ? PrivateAuthority.OpenOrCreate(options.Folder, plan.Name)
                : null;
        foreach (string wanted in secured.Select(broker => broker.CaFile).OfType<string>())
        {
            if (authority is not null && !File.Exists(wanted))
            {
                Directory.CreateDirectory(Path.GetDirectoryName(wanted)!);
                File.WriteAllText(wanted, authority.Certificate);
            }
        }

        folders.ForEach(folder => folder.Write(accounts, authority));
        return new MosquittoFiles(folders, accounts.Created, authority is not null);
    }

    private static void CheckCertificates(List<BrokerPlan> secured, MosquittoOptions options)
    {
        if ((options.CertificateFile is null) != (options.KeyFile is null))
        {
            throw new BadInputException("--cert and --key go together.");
        }

        if (options.CertificateFile is not null && secured.Count == 0)
        {
            throw new BadInputException("--cert is given, but the mesh file has no mqtts:// broker.");
        }

        string ours = PrivateAuthority.CertificatePath(options.Folder);
        foreach (string trusted in secured.Select(broker => broker.CaFile).OfType<string>())
        {
            if (options.CertificateFile is not null && !File.Exists(trusted))
            {
                throw new BadInputException($"The mesh file's ca, {trusted}, does not exist.");
            }

            if (options.CertificateFile is null && File.Exists(trusted)
                && !(File.Exists(ours) && Thumbprints(trusted).Intersect(Thumbprints(ours)).Any()))
            {
                throw new BadInputException(
                    $"The mesh trusts {trusted}, whose key is not in {options.Folder}. "
                    + "Give a certificate that it signed with --cert and --key; "
                    + "or delete it for a new private authority, and flash every board again.");
            }
        }
    }

    private static IEnumerable<string> Thumbprints(string path) =>
        BrokerTrust.ReadAuthority(path).Select(certificate => certificate.Thumbprint);
}
