using System.Diagnostics;
using System.Reflection;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using ConsensusNode.Common;

namespace ConsensusNode.Provisioning.Flashing;

/// <summary>
/// The board's program. The tool carries its sources, so that an installed tool builds the same image as a checkout
/// does; it builds them once, in the user's cache.
/// </summary>
internal static class Firmware
{
    private const string ResourcePrefix = "sources/";

    private static readonly TimeSpan LongestBuild = TimeSpan.FromMinutes(15);

    private static readonly Lazy<SortedDictionary<string, byte[]>> Sources = new(ReadSources);

    public static string ImagePath => Path.Combine(Folder, "ConsensusNode.bin");

    public static string BuildCommandLine => $"dotnet {string.Join(' ', BuildArguments(Path.Combine(Folder, "build-XXXXXX")))}";

    // Named after the sources, so that another version of the tool never finds a stale image.
    private static string Folder
    {
        get
        {
            using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
            foreach ((string path, byte[] content) in Sources.Value)
            {
                hash.AppendData(Encoding.UTF8.GetBytes(path));
                hash.AppendData(content);
            }

            string data = Environment.GetFolderPath(
                Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify);
            return Path.GetFullPath(
                Path.Combine(data, "ConsensusNode", "firmware", Convert.ToHexStringLower(hash.GetHashAndReset())[..12]));
        }
    }

    public static async Task EnsureBuiltAsync(TextWriter progress, CancellationToken cancel)
    {
        if (File.Exists(ImagePath))
        {
            return;
        }

        // A folder of its own, so that flashing several boards at once is safe.
        progress.WriteLine("Building the image. This happens once, and needs the .NET SDK and NuGet.");
        string work = Path.Combine(Folder, "build-" + RandomNumberGenerator.GetHexString(6));
        try
        {
            Extract(work);
            var start = new ProcessStartInfo("dotnet", BuildArguments(work)) { WorkingDirectory = work };
            ProgramResult build = await ChildProgram.RunAsync(start, LongestBuild, cancel);
            if (build.ExitCode != 0)
            {
                throw new JobFailedException(
                    "The image could not be built; the board was not touched. Run `dotnet build firmware` in a checkout that can "
                    + $"restore the nanoFramework packages, and give its firmware/bin/ConsensusNode.bin with --image.\n"
                    + (build with { Output = Errors(build.Output) }).LastLines(8));
            }

            File.Move(Path.Combine(work, "firmware", "bin", "ConsensusNode.bin"), ImagePath, overwrite: true);
        }
        finally
        {
            Directory.Delete(work, recursive: true);
        }
    }

    /// <summary>nanoff writes any file to the board and reports success.</summary>
    public static void Check(string image)
    {
        if (!File.Exists(image))
        {
            throw new BadInputException($"The image {image} does not exist.");
        }

        if (!File.ReadAllBytes(image).AsSpan().StartsWith("NFMRK"u8))
        {
            throw new BadInputException($"{image} is not a nanoFramework deployment image.");
        }
    }

    public static string RuntimeProperty(string name) =>
        XDocument.Load(new MemoryStream(Sources.Value["firmware/Runtime.props"])).Descendants(name).Single().Value;

    /// <summary>Writes the sources as a checkout has them.</summary>
    public static void Extract(string folder)
    {
        foreach ((string name, byte[] content) in Sources.Value)
        {
            string path = Path.Combine(folder, name);
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            File.WriteAllBytes(path, content);
        }
    }

    // A build ends with its summary; the lines that name a cause come before it, each behind a long path.
    private static string Errors(string output) =>
        Regex.Matches(output, @"error [A-Z]+\d+:.*") is { Count: > 0 } errors ? string.Join('\n', errors) : output;

    private static string[] BuildArguments(string work) =>
        ["build", Path.Combine(work, "firmware"), "--configuration", "Release", "--disable-build-servers"];

    private static SortedDictionary<string, byte[]> ReadSources()
    {
        Assembly assembly = typeof(Firmware).Assembly;
        var sources = new SortedDictionary<string, byte[]>(StringComparer.Ordinal);
        string[] names = assembly.GetManifestResourceNames();
        foreach (string name in names.Where(name => name.StartsWith(ResourcePrefix, StringComparison.Ordinal)))
        {
            using Stream stream = assembly.GetManifestResourceStream(name)!;
            byte[] content = new byte[stream.Length];
            stream.ReadExactly(content);
            sources[name[ResourcePrefix.Length..].Replace('\\', '/')] = content;
        }

        return sources;
    }
}
