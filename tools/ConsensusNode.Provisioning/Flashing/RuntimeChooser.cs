using System.IO.Compression;
using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using System.Text.Json.Serialization;
using ConsensusNode.Common;

namespace ConsensusNode.Provisioning.Flashing;

/// <summary>
/// Finds a build of the runtime that fits the program, before it is installed. Each published build is a zip file that lists
/// its own native assemblies.
/// </summary>
/// <param name="index">The list of published builds, in the form of Cloudsmith's API, which nanoff also reads.</param>
internal sealed class RuntimeChooser(Uri index)
{
    public const string IndexVariable = "CONSENSUS_RUNTIME_INDEX";
    public const string WebPage = "https://cloudsmith.io/~net-nanoframework/repos/nanoframework-images/packages/";

    private const string PublicIndex = "https://api.cloudsmith.io/v1/packages/net-nanoframework/nanoframework-images/";
    private const string AssemblyList = "native_assemblies.csv";
    private const int PageSize = 100;
    private const int MostPages = 20;
    private const int MostDownloads = 5;
    private const int LargestDownloadBytes = 64 << 20;

    private static readonly TimeSpan LongestRequest = TimeSpan.FromSeconds(60);

    private readonly Dictionary<string, string> _chosen = RuntimeNeeds.KnownBuilds;

    public static RuntimeChooser FromEnvironment()
    {
        string text = Environment.GetEnvironmentVariable(IndexVariable) is { Length: > 0 } given ? given : PublicIndex;
        return Uri.TryCreate(text, UriKind.Absolute, out Uri? url) && url.Scheme is "http" or "https"
            ? new RuntimeChooser(url)
            : throw new BadInputException($"{IndexVariable} must be an http or https address.");
    }

    /// <summary>The newest build that fits, in a folder that `nanoff --updatearchive` filled.</summary>
    public static string FromArchive(string target, string folder)
    {
        IEnumerable<string> fitting =
            from path in Directory.Exists(folder) ? Directory.GetFiles(folder, $"{target}-*.zip") : []
            let name = Path.GetFileNameWithoutExtension(path)[(target.Length + 1)..]
            where Version.TryParse(name, out _) && Fits(File.ReadAllBytes(path))
            orderby Version.Parse(name) descending
            select name;
        return fitting.FirstOrDefault()
            ?? throw new JobFailedException($"{folder} holds no build of {target} that fits the program. {RuntimeNeeds.Remedy}.");
    }

    /// <summary>A published build that fits; null, after a warning, if the list cannot be read.</summary>
    /// <exception cref="JobFailedException">None fits.</exception>
    public async Task<string?> ChooseAsync(string target, Action<string> warn, CancellationToken cancel)
    {
        if (_chosen.TryGetValue(target, out string? known))
        {
            return known;
        }

        using var http = new HttpClient { Timeout = LongestRequest, MaxResponseContentBufferSize = LargestDownloadBytes };
        try
        {
            foreach (Build build in Likeliest(await ListAsync(http, target, cancel)).Take(MostDownloads))
            {
                if (Fits(await http.GetByteArrayAsync(new Uri(index, build.Download), cancel)))
                {
                    return _chosen[target] = build.Version;
                }
            }
        }
        catch (Exception error) when (
            error is HttpRequestException or JsonException or TaskCanceledException && !cancel.IsCancellationRequested)
        {
            warn($"the runtime's builds could not be read from {index.Host}: {error.Message}");
            return null;
        }

        throw new JobFailedException($"No published build of {target} was found to fit the program. {RuntimeNeeds.Remedy}.");
    }

    // Those of the days that are known to fit, newest first, and then the earliest after them. None before can fit.
    private static IEnumerable<Build> Likeliest(IEnumerable<Build> builds)
    {
        DateTime end = RuntimeNeeds.FitsUntil.AddDays(1);
        return builds.Where(build => build.Uploaded >= RuntimeNeeds.FitsFrom)
            .OrderBy(build => build.Uploaded >= end)
            .ThenBy(build => (build.Uploaded - end).Duration());
    }

    // A build without the list is left to the check that follows its installation. So is an assembly that the list omits.
    private static bool Fits(byte[] package)
    {
        try
        {
            using var zip = new ZipArchive(new MemoryStream(package));
            ZipArchiveEntry? entry = zip.Entries.FirstOrDefault(file => file.Name == AssemblyList);
            using var list = new StreamReader(entry?.Open() ?? Stream.Null);
            string[][] rows = [.. list.ReadToEnd().Split('\n').Select(line => line.Trim().Split(','))];
            return !RuntimeNeeds.Conflicts(rows.Select(row => (row[0], row[^1]))).Any();
        }
        catch (InvalidDataException)
        {
            return false;
        }
    }

    private async Task<List<Build>> ListAsync(HttpClient http, string target, CancellationToken cancel)
    {
        List<Build> builds = [];
        string query = Uri.EscapeDataString($"name:^{target}$");
        for (int page = 1; page <= MostPages; page++)
        {
            var url = new Uri(index, $"?query={query}&page_size={PageSize}&page={page}");
            using HttpResponseMessage reply = await http.GetAsync(url, cancel);
            bool pastTheEnd = page > 1 && reply.StatusCode == HttpStatusCode.NotFound;
            Build[] listed =
                pastTheEnd ? [] : await reply.EnsureSuccessStatusCode().Content.ReadFromJsonAsync<Build[]>(cancel) ?? [];
            builds.AddRange(listed.Where(build => build.Name == target && build.Download is not null));
            if (listed.Length < PageSize)
            {
                break;
            }
        }

        return builds;
    }

    private sealed record Build(
        string Name,
        string Version,
        [property: JsonPropertyName("cdn_url")] string? Download,
        [property: JsonPropertyName("uploaded_at")] DateTime Uploaded);
}
