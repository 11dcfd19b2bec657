using System.Collections.Concurrent;
using System.Text;
using ConsensusNode.Common;
using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Messages;
using ConsensusNode.Hosting;
using ConsensusNode.Planning;

namespace ConsensusNode.Cli.Tests.Hosting;

/// <summary>What the embedded broker keeps, and what it will not take in.</summary>
public sealed class BrokerMemoryTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly ConcurrentQueue<string> _log = new();

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    private string Journal => _folder.PathOf("m.retained");

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Retained_messages_outlast_a_restart_and_a_torn_line_but_no_node_is_left_online()
    {
        string will = StatusMessage.Text(online: false, 1, 1);
        await RetainAsync(
            ("kept", "old"), ("kept", "new"), ("cleared", "x"), ("cleared", ""), ("consensus/m/gone/status", will),
            ("consensus/m/a/status", will), ("consensus/m/a/status", StatusMessage.Text(online: true, 1, 2)));
        await File.AppendAllTextAsync(Journal, """{"topic":"torn","payl""", Cancel);
        await RetainAsync(("later", "x"));

        Assert.Equal([$"consensus/m/gone/status {will}", "kept new", "later x"], await RetainAsync());
    }

    [Fact]
    public async Task The_file_stays_small_however_often_a_topic_changes()
    {
        const int Changes = 40;
        string large = new('x', 100_000);
        await RetainAsync([.. Enumerable.Range(1, Changes).Select(number => ("busy", $"{number}{large}"))]);

        Assert.InRange(new FileInfo(Journal).Length, large.Length, Changes * large.Length / 2);
        Assert.Equal([$"busy {Changes}{large}"], await RetainAsync());
    }

    [Theory]
    [InlineData("""{"v":2,"holds":"retained messages"}""", "newer version")]
    [InlineData("""{"v":1,"operator":{}}""", "not a file of retained messages")]
    [InlineData("version: 1", "not a file of retained messages")]
    public async Task A_file_that_is_something_else_is_left_as_it_is(string content, string reason)
    {
        await File.WriteAllTextAsync(Journal, content, Cancel);

        Assert.Contains(reason, (await Assert.ThrowsAsync<BadInputException>(StartAsync)).Message);
        Assert.Equal(content, await File.ReadAllTextAsync(Journal, Cancel));
    }

    [Fact]
    public async Task A_second_broker_leaves_the_file_to_the_first_and_says_so()
    {
        await using (await StartAsync())
        {
            await RetainAsync(("second", "x"));
        }

        Assert.Contains(_log, line => line.Contains("will not outlast this run"));
        Assert.Empty(await RetainAsync());
    }

    [Fact]
    public async Task A_refused_message_is_not_kept_and_new_rules_bind_a_connected_client()
    {
        MeshPlan plan = MeshPlanner.Automatic("m", ["a", "b"], new PlanOptions());
        var secrets = new Secrets { Nodes = new Dictionary<string, Account> { ["a"] = new("m.a", "p") } };
        await using (EmbeddedBroker broker = await EmbeddedBroker.StartAsync(
            new EmbeddedBrokerOptions { RetainedFile = Journal, Secrets = secrets, Plan = plan }))
        {
            await using BrokerClient node = await BrokerClient.ConnectAsync(broker.Plan, secrets.Nodes["a"], Cancel);
            await node.PublishAsync("consensus/m/a/state", "1"u8.ToArray(), retain: true, Cancel);
            broker.Readmit(secrets, plan with { Nodes = [plan.Nodes[1]] });
            await Assert.ThrowsAsync<JobFailedException>(
                () => node.PublishAsync("consensus/m/a/state", "2"u8.ToArray(), retain: true, Cancel));
        }

        Assert.Equal(["consensus/m/a/state 1"], await RetainAsync());
    }

    [Fact]
    public async Task A_message_over_the_limit_ends_its_senders_connection_and_one_under_it_passes()
    {
        const int HeaderRoom = 100;
        await using EmbeddedBroker broker = await StartAsync();
        await using BrokerClient bystander = await BrokerClient.ConnectAsync(broker.Plan, null, Cancel);
        await using BrokerClient sender = await BrokerClient.ConnectAsync(broker.Plan, null, Cancel);
        await sender.PublishAsync("large", new byte[MessageLimit.MaxBytes - HeaderRoom], retain: true, Cancel);

        await Assert.ThrowsAsync<JobFailedException>(
            () => sender.PublishAsync("huge", new byte[MessageLimit.MaxBytes], retain: true, Cancel));

        Assert.Equal(["large"], (await bystander.ReadRetainedAsync("#", Cancel)).Keys);
        Assert.Contains(_log, line => line.Contains("over the limit"));
    }

    private Task<EmbeddedBroker> StartAsync() =>
        EmbeddedBroker.StartAsync(new EmbeddedBrokerOptions { RetainedFile = Journal, Log = _log.Enqueue });

    // One run of a broker. Returns what it retains at the end.
    private async Task<string[]> RetainAsync(params (string Topic, string Text)[] messages)
    {
        await using EmbeddedBroker broker = await StartAsync();
        await using BrokerClient client = await BrokerClient.ConnectAsync(broker.Plan, null, Cancel);
        foreach ((string topic, string text) in messages)
        {
            await client.PublishAsync(topic, Encoding.UTF8.GetBytes(text), retain: true, Cancel);
        }

        IReadOnlyDictionary<string, byte[]> held = await client.ReadRetainedAsync("#", Cancel);
        return [.. held.Select(kept => $"{kept.Key} {Encoding.UTF8.GetString(kept.Value)}").Order(StringComparer.Ordinal)];
    }
}
