using Fsw.Ground.Metrics;

namespace Fsw.Ground.Tests.Metrics;

public sealed class TrialTests
{
    [Theory]
    [InlineData("capacityTbit", 0.015 + 0.035)]
    [InlineData("capacityPerSourceTbit", 0.025)]
    [InlineData("zeroDelayCapacityTbit", 0.02 + 0.05)]
    [InlineData("dutyCyclePercent", 100 * (900 + 300 + 35) / 1500.0)]
    [InlineData("meanInterContactDelayS", (((100 + 1000) / 2) + ((100 + 1600) / 2)) / 2)]
    [InlineData("jainIndex", 0.8)]
    [InlineData("peakRelayBufferTbit", 0.045)]
    [InlineData("meanLinkS", 500)]
    public void A_metric_is_as_worked_out_by_hand(string key, double expected) =>
        Assert.Equal(
            expected,
            Metric.All.Single(metric => metric.Key == key).Of(SampleTrials.Relayed().Trials[0])!.Value,
            1e-9
        );

    [Fact]
    public void An_empty_schedule_has_a_number_for_every_metric() =>
        Assert.All(Metric.All, metric =>
            Assert.True(double.IsFinite(metric.Of(SampleTrials.Relayed().Trials[1])!.Value), metric.Key)
        );
}
