using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using ConsensusNode.Cli.Tests.Observation;
using ConsensusNode.Common;
using ConsensusNode.Core.Messages;
using ConsensusNode.Dashboard;
using ConsensusNode.Hosting;
using Microsoft.Extensions.Time.Testing;

namespace ConsensusNode.Cli.Tests.Dashboard;

public sealed class WebTests : IAsyncLifetime
{
    private const string Token = "a-token-for-the-tests";

    private readonly FakeTimeProvider _clock = new(Ring.Noon);
    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false });
    private Stage _stage = null!;
    private DashboardServer? _server;

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public async ValueTask InitializeAsync() => _stage = await Stage.StartAsync(Ports.Free());

    public async ValueTask DisposeAsync()
    {
        _http.Dispose();
        await (_server?.DisposeAsync() ?? default);
        await _stage.DisposeAsync();
    }

    [Fact]
    public async Task Changes_are_pushed()
    {
        await StartAsync();
        await MeshAsync(IsHealthy);
        using var stream = new StreamReader(await _http.GetStreamAsync("api/stream", Cancel));
        Assert.Contains("\"average\":20,", await stream.ReadLineAsync(Cancel));

        _stage.Mesh.Split();
        await MeshAsync(mesh => mesh.GetProperty("parts").GetArrayLength() == 2);
        while (await stream.ReadLineAsync(Cancel) is var line && line?.Contains("the mesh is split in 2 parts") != true)
        {
            Assert.NotNull(line);
        }
    }

    [Fact]
    public async Task Metrics_count_garbage_and_give_no_values_for_a_node_that_is_away()
    {
        await StartAsync();
        _stage.Mesh.State("b", 20, 99, more: "\"settled\":false,\"outputs\":{\"fan\":true}");
        _stage.Mesh.State("a", 23, 20.5);
        _stage.Mesh.Status("d", online: false);
        _stage.Mesh.Text("x\"} 1\ny", Topics.State, "{}");
        await MeshAsync(mesh => mesh.GetProperty("garbage").GetInt32() == 1
            && mesh.ToString().Contains("20.5") && mesh.ToString().Contains("d is offline"));

        string[] lines = (await _http.GetStringAsync("metrics", Cancel)).TrimEnd().Split('\n');
        Assert.Contains("""consensus_node_estimate{mesh="ring",node="a",channel="value"} 20.5""", lines);
        Assert.Contains("""consensus_output_on{mesh="ring",node="b",output="fan"} 1""", lines);
        Assert.Contains("""consensus_node_settled{mesh="ring",node="b"} 0""", lines);
        Assert.DoesNotContain(lines, line => line.EndsWith(" 99", StringComparison.Ordinal));
        Assert.Contains("""consensus_mean_reading{mesh="ring",channel="value"} 21""", lines);
        Assert.Contains("""consensus_garbage_messages_total{mesh="ring"} 1""", lines);
        Assert.Equal("""consensus_node_up{mesh="ring",node="d"} 0""", Assert.Single(lines, line => line.Contains("node=\"d\"")));
        Assert.All(
            lines, line => Assert.Matches("""^(# (HELP|TYPE) \w+ .+|\w+\{\w+="[^"]+"(,\w+="[^"]+")*\} -?[\d.]+)$""", line));
    }

    [Fact]
    public async Task It_says_when_its_broker_is_away_and_reconnects()
    {
        await StartAsync();
        await MeshAsync(IsHealthy);
        await _stage.DisposeAsync();

        JsonElement mesh = await MeshAsync(mesh => !mesh.GetProperty("connected").GetBoolean());
        Assert.False(IsHealthy(mesh));
        Assert.Contains("broker", mesh.GetProperty("brokers")[0].GetProperty("problem").GetString());
        Assert.DoesNotContain("consensus_average{", await _http.GetStringAsync("metrics", Cancel));

        _stage = await Stage.StartAsync(_stage.Plan.Brokers[0].Url.Port);
        await MeshAsync(IsHealthy);
    }

    [Fact]
    public async Task A_real_mesh_has_no_controls()
    {
        await StartAsync();
        Assert.Equal(HttpStatusCode.NotFound, await SendAsync(Order("off")));
        Assert.Equal(JsonValueKind.Null, (await MeshAsync(_ => true)).GetProperty("demo").ValueKind);
    }

    [Fact]
    public async Task Controls_obey_only_the_dashboards_own_page()
    {
        var controls = new Switches();
        await StartAsync(controls: controls);
        var form = new HttpRequestMessage(HttpMethod.Post, "api/demo")
        {
            Content = new StringContent("""{"action":"off","node":"a"}"""),
        };

        Assert.Equal(HttpStatusCode.Forbidden, await SendAsync(Order("off"), "Origin", "http://elsewhere.example"));
        Assert.Equal(HttpStatusCode.Forbidden, await SendAsync(Order("off"), "Sec-Fetch-Site", "same-site"));
        Assert.Equal(HttpStatusCode.Forbidden, await SendAsync(Order("off"), "Host", "rebound.example"));
        Assert.Equal(HttpStatusCode.UnsupportedMediaType, await SendAsync(form));
        Assert.Equal(HttpStatusCode.BadRequest, await SendAsync(Order("explode")));
        Assert.Empty(controls.Off);

        Assert.Equal(HttpStatusCode.OK, await SendAsync(Order("off"), "Origin", _server!.Url.GetLeftPart(UriPartial.Authority)));
        Assert.Equal(["a"], controls.Off);
    }

    [Fact]
    public async Task With_a_token_nothing_is_shown_without_it()
    {
        await StartAsync(Token);
        string[] paths = ["", "api/mesh", "api/stream", "api/nodes/a", "api/history", "api/history.csv", "metrics"];
        foreach (string path in paths)
        {
            Assert.Equal(HttpStatusCode.Unauthorized, await SendAsync(Get(path), "Authorization", "Bearer wrong"));
            Assert.Equal(HttpStatusCode.OK, await SendAsync(Get(path), "Authorization", $"Bearer {Token}"));
        }

        foreach ((string type, string body) in new[]
        {
            ("multipart/form-data", "x"), ("multipart/form-data; boundary=b", "--b"),
            ("application/x-www-form-urlencoded", "token=%00"), ("application/x-www-form-urlencoded", new string('k', 3000)),
        })
        {
            var form = new StringContent(body, System.Net.Http.Headers.MediaTypeHeaderValue.Parse(type));
            Assert.Equal(HttpStatusCode.BadRequest, (await _http.PostAsync("sign-in", form, Cancel)).StatusCode);
        }

        await _http.PostAsync("sign-in", new FormUrlEncodedContent([new("token", "wrong")]), Cancel);
        Assert.Equal(HttpStatusCode.Unauthorized, await SendAsync(Get("api/mesh")));
        await _http.PostAsync("sign-in", new FormUrlEncodedContent([new("token", Token)]), Cancel);
        Assert.Equal(HttpStatusCode.OK, await SendAsync(Get("api/mesh")));
    }

    [Fact]
    public async Task It_will_not_listen_on_the_network_without_a_token()
    {
        var options = new DashboardOptions { Address = IPAddress.Any };
        var error = await Assert.ThrowsAsync<BadInputException>(
            () => DashboardServer.StartAsync(_stage.Plan, options, cancel: Cancel));
        Assert.Contains("needs a token", error.Message);
    }

    [Theory]
    [InlineData("api/history?channel=rain", "'channel' must be one of: value.")]
    [InlineData("api/history?from=0&step=1s", "at most 2000 steps")]
    [InlineData("api/history.csv?from=yesterday", "'from' must be Unix seconds")]
    [InlineData("api/history.csv?from=9&to=3", "'from' is after 'to'.")]
    [InlineData("api/history.csv?step=0", "'step' must be")]
    public async Task A_bad_question_is_told_why(string path, string cause)
    {
        await StartAsync();
        using HttpResponseMessage response = await _http.GetAsync(path, Cancel);
        Assert.Equal(HttpStatusCode.BadRequest, response.StatusCode);
        Assert.Contains(cause, (await response.Content.ReadFromJsonAsync<JsonElement>(Cancel)).GetProperty("error").GetString());
    }

    private static bool IsHealthy(JsonElement mesh) => mesh.GetProperty("healthy").GetBoolean();

    private static HttpRequestMessage Get(string path) => new(HttpMethod.Get, path);

    private static HttpRequestMessage Order(string action) =>
        new(HttpMethod.Post, "api/demo") { Content = JsonContent.Create(new { action, node = "a" }) };

    private async Task StartAsync(string? token = null, IDemoControls? controls = null)
    {
        _server = await DashboardServer.StartAsync(
            _stage.Plan, new DashboardOptions { Port = 0, Token = token, Clock = _clock }, controls, Cancel);
        _http.BaseAddress = _server.Url;
    }

    // The clock hurries, but too little for a node to miss its heartbeats on a slow computer.
    private Task<JsonElement> MeshAsync(Func<JsonElement, bool> wanted) =>
        Stage.MeshAsync(_http, wanted, () => _clock.Advance(TimeSpan.FromMilliseconds(200)));

    private async Task<HttpStatusCode> SendAsync(HttpRequestMessage request, string header = "Accept", string value = "*/*")
    {
        request.Headers.Add(header, value);
        using HttpResponseMessage response = await _http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, Cancel);
        return response.StatusCode;
    }

    private sealed class Switches : IDemoControls
    {
        public List<string> Off { get; } = [];

        public DemoState State => new([], [.. Off], [], []);

        public IReadOnlyList<DemoLink> SplittingLinks => [];

        public void SetNodeOff(string node, bool off) => Off.Add(node);

        public void SetLinkCut(string a, string b, bool cut) => throw new NotSupportedException();

        public void SetSensorBroken(string node, bool broken) => throw new NotSupportedException();

        public void SetSensorWarm(string node, bool warm) => throw new NotSupportedException();

        public void Reset() => throw new NotSupportedException();
    }
}
