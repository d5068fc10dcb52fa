using Fsw.Astro;
using Fsw.Ground.Sky;
using Fsw.Support;
using Xunit.Abstractions;
using static Fsw.Support.PlacedPair;

namespace Fsw.Daemon.Tests.Aiming;

/// <summary>
/// What a real daemon tells its gimbal, at every step with lock, against the ground's precise models.
/// </summary>
public class CommandedAimTests(ITestOutputHelper output)
{
    private const double StepS = AimBench.StepS;

    private static readonly Instant AfterLeap = LeapSeconds.Midnights.First(leap =>
        $"{leap}" == "2017-01-01T00:00:00Z"
    );

    /// <summary>TerraSAR-X, 510 km up, climbs to 87°. The link ends where a gimbal cannot follow.</summary>
    [TheoryNeeding("shared")]
    [InlineData(Sender, "inertial")]
    [InlineData(Sender, "nadir")]
    [InlineData(Receiver, "inertial")]
    public void On_a_low_pass(long node, string attitude)
    {
        using var pair = new PlacedPair(
            $"{Satellite("TERRASAR-X")}\nattitude = \"{attitude}\"",
            Munich,
            "2025-10-04T16:42:10Z",
            280
        );
        AssertAims(pair, node);
    }

    [TheoryNeeding("shared")]
    [InlineData(Sender)]
    [InlineData(Receiver)]
    public void On_a_crosslink(long node)
    {
        using var pair = new PlacedPair(Satellite("ISS (ZARYA)"), Satellite("EDRS-C"), "2025-10-04T00:10:00Z", 200);
        AssertAims(pair, node);
    }

    [TheoryNeeding("shared")]
    [InlineData(Sender, "moon", "2025-05-29T13:00:00Z", 1)]
    [InlineData(Receiver, "moon", "2025-05-29T13:00:00Z", 1)]
    [InlineData(Sender, "mars", "2025-04-28T17:00:00Z", 699)]
    [InlineData(Receiver, "mars", "2025-04-28T17:00:00Z", 699)]
    public void At_the_Moon_and_at_Mars(long node, string body, string start, int rangeS)
    {
        using var pair = new PlacedPair($"orbit = \"{body}\"", Tenerife, start, 200, body, rangeS);
        AssertAims(pair, node, shiftS: node == Receiver ? rangeS : 0);
    }

    [TheoryNeeding("shared")]
    [InlineData(Sender)]
    [InlineData(Receiver)]
    public void Across_a_leap_second_that_the_bench_s_clock_leaves_out(long node)
    {
        using var pair = OverLeapSecond();
        AssertAims(pair, node);
    }

    [TheoryNeeding("shared")]
    [InlineData(Sender)]
    [InlineData(Receiver)]
    public void Through_a_leap_second_for_which_the_clock_steps_back(long node)
    {
        using var pair = OverLeapSecond();
        using var bench = new AimBench(pair, node);
        bench.RunUntil(AfterLeap.PlusSeconds(-StepS));
        int stepsBefore = bench.TrackedSteps;

        for (int tenth = 0; tenth < 10; tenth++)
        {
            var shown = AfterLeap.PlusSeconds(-1 + (tenth * StepS));
            bench.Step(shown, truth: Moment.FromUtc(shown) + 1);
        }

        bench.RunUntil(AfterLeap.PlusSeconds(5));
        Assert.Equal(10 + 51, bench.TrackedSteps - stepsBefore);
        AssertWithinLimits(bench);
    }

    private static PlacedPair OverLeapSecond() =>
        new(File("files/made-leap-second.oem"), Taymyr, "2016-12-31T23:57:30Z", 200);

    private void AssertAims(PlacedPair pair, long node, int shiftS = 0)
    {
        using var bench = new AimBench(pair, node, shiftS);

        bench.RunUntil(pair.Start.PlusSeconds(shiftS + pair.LengthS));

        Assert.InRange(bench.TrackedSteps * StepS, pair.LengthS / 3.0, pair.LengthS);
        AssertWithinLimits(bench);
    }

    private void AssertWithinLimits(AimBench bench)
    {
        output.WriteLine(
            $"{bench.TrackedSteps} steps: aim {bench.WorstAimMicrorad:0.000} µrad, "
                + $"point-ahead {bench.WorstPointAheadMicrorad:0.0000} µrad"
        );
        Assert.InRange(bench.WorstAimMicrorad, 0, 5);
        Assert.InRange(bench.WorstPointAheadMicrorad, 0, 0.1);
    }
}
