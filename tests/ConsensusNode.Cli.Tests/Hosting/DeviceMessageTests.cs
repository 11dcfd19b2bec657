using System.Text;
using ConsensusNode.Common.Plans;
using ConsensusNode.Hosting;
using ConsensusNode.Hosting.Nodes;
using ConsensusNode.Hosting.Sources;

namespace ConsensusNode.Cli.Tests.Hosting;

/// <summary>Payloads are written with single quotes.</summary>
public class DeviceMessageTests
{
    private static readonly Destination Celsius = new("temperature", "°C");

    [Theory]
    [InlineData("°C", "tele/a/SENSOR", "AM2301.DewPoint", "{'AM2301':{'DewPoint':50},'TempUnit':'F'}", 10)]
    [InlineData("°F", "tele/a/SENSOR", "AM2301.Temperature", "{'AM2301':{'Temperature':10},'TempUnit':'C'}", 50)]
    [InlineData("%", "tele/a/SENSOR", "AM2301.Humidity", "{'AM2301':{'Humidity':85},'TempUnit':'F'}", 85)]
    [InlineData("hPa", "tele/a/SENSOR", "B.Pressure", "{'B':{'Pressure':750},'PressureUnit':'mmHg','TempUnit':'F'}", 999.92)]
    [InlineData("°C", "rtl_433/pi/events", "temperature_F", "{'temperature_F':68}", 20)]
    [InlineData("m/s", "rtl_433/pi/events", "wind_avg_km_h", "{'wind_avg_km_h':36}", 10)]
    [InlineData("°C", "rtl_433/pi/devices/Acme/31/temperature_F", null, "68", 20)]
    [InlineData("°C", "a", null, "68.0 °F", 20)]
    [InlineData("°C", "a", "list[1].value", "{'list':[{'value':1,'unit':'C'},{'value':293.15,'unit':'K'}]}", 20)]
    [InlineData("°C", "a", "[0][1]", "[[5,20]]", 20)]
    [InlineData("°C", "a", "state", "{'state':'68','attributes':{'unit_of_measurement':'°F'}}", 20)]
    [InlineData("°C", "a", "tmp.tC", "{'tmp':{'value':68,'units':'F','tC':20}}", 20)]
    [InlineData("°C", "a", "probe_f", "{'probe_f':20,'display_unit':'F'}", 20)]
    [InlineData("°C", "zigbee2mqtt/a", "temperature", "{'temperature':20,'temperature_unit':'fahrenheit'}", 20)]
    [InlineData("°C", "home/a", "temperature", "{'temperature':20,'temperature_unit':'fahrenheit','linkquality':9}", 20)]
    [InlineData("ppm", "a", null, "999", 999)]
    [InlineData("AQI", "a", null, "85", 85)]
    public void A_value_comes_in_the_channels_unit(string unit, string topic, string? field, string payload, double expected) =>
        Assert.Equal(expected, After(new(topic, field), new("c", unit), payload).Value, 0.01);

    [Theory]
    [InlineData("{'t':'1013 hPa'}", "the value is in hPa, and the channel in °C")]
    [InlineData("{'t':-127}", "-127 is a sensor's error code")]
    [InlineData("{'t':185,'TempUnit':'F'}", "185 is a sensor's error code")]
    [InlineData("{'t':20,'last_seen':'2020-01-01T10:00:00+01:00'}", "no message for 2h")]
    [InlineData("{'t':20,'last_seen':1577872800000}", "no message for 2h")]
    public void What_cannot_be_the_temperature_now_is_no_reading(string payload, string fault) =>
        Assert.Equal(fault, After(new("a", "t"), Celsius, "{'t':20}", payload).Fault);

    [Fact]
    public void A_real_85_counts_and_a_calibration_hides_no_code()
    {
        Assert.Equal(85, After(new("a"), Celsius, "83.5", "84.5", "85", "85").Value);
        Assert.NotNull(After(new("a"), Celsius with { Scale = 0.00102 }, "85000").Fault);
        Assert.NotNull(After(new("a"), new("t", "°F", Scale: 1.8, Offset: 32), "85").Fault);
    }

    [Fact]
    public void Without_a_unit_the_channels_name_says_which_codes_apply()
    {
        Assert.Equal(85, After(new("a"), new("humidity"), "85").Value);
        Assert.Equal(999, After(new("a"), new("co2"), "999").Value);
        Assert.Contains("give the channel a unit", After(new("a"), new("value"), "85").Fault);
    }

    [Fact]
    public void A_conversion_that_the_mesh_file_makes_is_not_made_twice() =>
        Assert.Equal(68, After(new("a", "t"), Celsius with { Scale = 0.5556, Offset = -17.78 }, "{'t':68,'TempUnit':'F'}").Value);

    [Fact]
    public void A_probe_is_found_by_its_id_when_it_is_renumbered()
    {
        const string Before = "{'DS18B20-1':{'Id':'00AA','Temperature':20},'DS18B20-2':{'Id':'00BB','Temperature':4}}";
        const string Swapped = "{'DS18B20-1':{'Id':'0001','Temperature':60},'DS18B20-2':{'Id':'00AA','Temperature':21}}";
        var source = new TopicSource("tele/a/SENSOR", "DS18B20-1.Temperature");
        var match = new DeviceMatch(new Dictionary<string, string> { ["Id"] = "00aa" });
        Assert.Equal(21, After(source with { Match = match }, Celsius, Before, Swapped).Value);
        Assert.Contains("pick one with match", After(source, Celsius, Before, Swapped).Fault);
    }

    [Theory]
    [InlineData("tele/a/SENSOR", "tele/a/LWT", "Offline", "Online")]
    [InlineData("shed/a/stat/STATUS10", "shed/a/tele/LWT", "Offline", "Online")]
    [InlineData("zigbee2mqtt/up/a", "zigbee2mqtt/up/a/availability", "{'state':'offline'}", "{'state':'online'}")]
    [InlineData("home/zigbee2mqtt/a", "home/zigbee2mqtt/bridge/state", "offline", "online")]
    [InlineData("home/a/sensor/t/state", "home/a/status", "offline", "")]
    [InlineData("rtl_433/pi/events", "rtl_433/pi/availability", "offline", "online")]
    public void A_device_that_is_offline_has_no_reading_until_it_returns(string topic, string witness, string gone, string back)
    {
        var value = new TopicValue(new TopicSource(topic, "t"));
        Assert.Contains(witness, TopicLayouts.AvailabilityOf(new TopicSource(topic, "t")).Select(known => known.Topic));
        value.Accept(Message(witness, gone, retained: true));
        value.Accept(Message(topic, "{'t':8}", retained: true));
        Assert.Equal($"the device is offline, says {witness}", value.Read(HostClock.NowMs).Fault);
        value.Accept(Message(witness, back, retained: false));
        Assert.Equal(8, value.Read(HostClock.NowMs).Value);
    }

    [Theory]
    [InlineData("a/sensor/t/state", "a/status", true)]
    [InlineData("zigbee2mqtt/a", "zigbee2mqtt/a/availability", false)]
    public void A_live_value_disproves_a_devices_own_will_but_not_a_gateways_word(string topic, string witness, bool counts)
    {
        var value = new TopicValue(new TopicSource(topic, "t"));
        value.Accept(Message(witness, "offline", retained: true));
        value.Accept(Message(topic, "{'t':8}", retained: false));
        Assert.Equal(counts, value.Read(HostClock.NowMs).Fault is null);
    }

    [Fact]
    public void A_kept_reading_expires_on_time_and_neither_its_retained_copy_nor_another_topic_gets_it_anew()
    {
        var source = new TopicSource("a", Expiry: TimeSpan.FromMinutes(10));
        var kept = new KeptReading("a", "21"u8.ToArray(), DateTimeOffset.UtcNow.AddMinutes(-5), null, []);
        (TopicValue value, TopicValue other) = (new(source), new(source with { Topic = "b" }));
        value.Restore(kept, nowMs: 0);
        other.Restore(kept, nowMs: 0);
        value.Accept(kept.Payload, retained: true, nowMs: 0);
        Assert.Equal(21, value.Read(0).Value);
        Assert.Equal("no message for 10m", value.Read(301_000).Fault);
        Assert.NotNull(other.Read(0).Fault);
    }

    [Theory]
    [InlineData("60 01 4b", "YES", "22000", "°C", 1, 22)]
    [InlineData("60 01 4b", "YES", "-1250", "°C", 0.001, -1250)]
    [InlineData("60 01 4b", "YES", "20000", "°F", 1, 68)]
    [InlineData("60 01 4b", "NO", "22000", "°C", 1, double.NaN)]
    [InlineData("50 05 4b", "YES", "85000", "°C", 0.001, double.NaN)]
    [InlineData("00 00 00", "YES", "0", "°C", 1, double.NaN)]
    public async Task A_w1_slave_file_is_read_with_or_without_a_scale(
        string bytes, string verdict, string thousandths, string unit, double scale, double expected)
    {
        using var folder = new TempFolder();
        using var stop = new CancellationTokenSource();
        string path = folder.Write("w1_slave", $"{bytes} : crc=00 {verdict}\n{bytes} t={thousandths}\n");
        var value = new FileValue(path, intervalMs: 1000, new Destination("t", unit, scale));
        _ = value.WatchAsync(stop.Token);
        await Wait.UntilAsync(() => value.HasLooked, "the file to be read");
        await stop.CancelAsync();
        Assert.Equal(expected, Math.Round(value.Read(HostClock.NowMs).Value, 6));
    }

    private static BrokerMessage Message(string topic, string payload, bool retained) =>
        new(topic, Encoding.UTF8.GetBytes(payload.Replace('\'', '"')), retained);

    private static Sample After(TopicSource source, Destination to, params string[] payloads)
    {
        var value = new TopicValue(source, to);
        Array.ForEach(payloads, payload => value.Accept(Message(source.Topic, payload, retained: false)));
        return value.Read(HostClock.NowMs);
    }
}
