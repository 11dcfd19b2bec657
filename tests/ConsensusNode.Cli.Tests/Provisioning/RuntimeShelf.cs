using System.IO.Compression;
using System.Net;
using System.Text.Json;
using ConsensusNode.Provisioning.Flashing;

namespace ConsensusNode.Cli.Tests.Provisioning;

/// <summary>The list of the runtime's builds and their files, on loopback, in the form that nanoff reads.</summary>
internal sealed class RuntimeShelf : IDisposable
{
    private readonly HttpListener _listener = new();
    private readonly List<(string Target, string Version, DateTime Uploaded, bool Fits)> _builds = [];

    public RuntimeShelf()
    {
        _listener.Prefixes.Add(Url.ToString());
        _listener.Start();
        _ = ServeAsync();
    }

    public Uri Url { get; } = new($"http://127.0.0.1:{Ports.Free()}/");

    public static byte[] Package(bool fits)
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        using (var list = new StreamWriter(zip.CreateEntry("native_assemblies.csv").Open()))
        {
            list.Write(string.Join("\r\n", RuntimeNeeds.Checksums.Select(need =>
                $"{need.Key},100.2.0.1,{(fits || need.Key != "System.Net" ? need.Value : "0x0BADC0DE")}")));
        }

        return bytes.ToArray();
    }

    /// <param name="days">After the last day that is known to fit.</param>
    public void Publish(string target, int build, int days, bool fits) =>
        _builds.Insert(0, (target, $"1.17.0.{build}", RuntimeNeeds.FitsUntil.AddDays(days), fits));

    public void Dispose() => _listener.Close();

    private async Task ServeAsync()
    {
        while (_listener.IsListening)
        {
            HttpListenerContext call = await _listener.GetContextAsync();
            var query = call.Request.QueryString;
            byte[] reply = query["page"] is null
                ? Package(_builds.Single(build => call.Request.RawUrl == $"/{build.Target}-{build.Version}.zip").Fits)
                : JsonSerializer.SerializeToUtf8Bytes(_builds
                    .Where(build => query["query"] == $"name:^{build.Target}$")
                    .Select(build => new
                    {
                        name = build.Target,
                        version = build.Version,
                        cdn_url = $"{Url}{build.Target}-{build.Version}.zip",
                        uploaded_at = $"{build.Uploaded:s}.123456Z",
                    })
                    .Chunk(int.Parse(query["page_size"]!, null))
                    .ElementAtOrDefault(int.Parse(query["page"]!, null) - 1) ?? []);
            call.Response.Close(reply, willBlock: true);
        }
    }
}
