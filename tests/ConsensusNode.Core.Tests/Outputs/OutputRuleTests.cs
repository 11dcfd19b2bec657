using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Outputs;
using CsCheck;

namespace ConsensusNode.Core.Tests.Outputs;

public class OutputRuleTests
{
    [Theory]
    [InlineData(28, 27, new long[] { 20, 28, 29, 28, 27, 26, 27, 28, 29 }, "..###...#")]
    [InlineData(8, 10, new long[] { 20, 8, 7, 9, 10, 11, 9, 8, 7 }, "..###...#")]
    public void It_switches_only_beyond_a_threshold(long onAt, long offAt, long[] values, string expected)
    {
        var rule = new OutputRule(new OutputConfig { OnAt = onAt, OffAt = offAt });
        Assert.Equal(expected, string.Concat(values.Select((value, second) =>
        {
            rule.Follow(value, second * 1000);
            return rule.IsOn ? '#' : '.';
        })));
    }

    [Fact]
    public void A_switch_waits_for_the_least_time_and_no_longer() =>
        Gen.Select(Gen.Int[0, 9], Gen.Int[0, 9], Gen.Bool.Array[60, 60]).ForAll(300, sample =>
        {
            (int onMs, int offMs, bool[] hot) = sample;
            var rule = new OutputRule(new OutputConfig { OnAt = 2, OffAt = 1, MinOnMs = onMs, MinOffMs = offMs });
            int freeMs = 0;
            for (int nowMs = 0; nowMs < hot.Length; nowMs++)
            {
                bool due = hot[nowMs] != rule.IsOn && nowMs >= freeMs;
                Assert.Equal(due, rule.Follow(hot[nowMs] ? 3 : 0, nowMs));
                freeMs = due ? nowMs + (hot[nowMs] ? onMs : offMs) : freeMs;
            }
        });
}
