using Fsw.Ground.Sky;
using Fsw.Ground.Sky.Tables;
using Fsw.Support;
using static Fsw.Ground.Tests.Sky.Tables.MadeOrbit;

namespace Fsw.Ground.Tests.Sky.Tables;

public class InterpolationTests
{
    private static readonly StateVector Kick = new(default, new(0.003, 0.008, -0.005));
    private static readonly StateVector Jump = new(new(3, 0, 4), default);

    [Theory]
    [InlineData(60, true, 0.1)]
    [InlineData(240, true, 0.2)]
    [InlineData(600, true, 5)]
    [InlineData(60, false, 0.1)]
    [InlineData(240, false, 5)]
    public void Even_steps_are_followed_to_their_ends_with_no_note(int stepS, bool hasVelocities, double toleranceM)
    {
        var orbit = Parse(hasVelocities ? Perturbed.Oem(Every(stepS)) : Perturbed.Positions(Every(stepS)));
        Assert.InRange(Perturbed.WorstMissM(orbit), 0, toleranceM);
        Assert.InRange((orbit.At(Time(5000.5)).KmPerS - Perturbed.At(5000.5).KmPerS).Length, 0, 1e-5);
        Assert.Empty(orbit.BreaksIn(Time(0), Time(LengthS)));
        if (stepS < 600)
            Assert.Empty(Notes(orbit));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Close_states_and_uneven_steps_do_not_magnify_rounding(bool hasVelocities)
    {
        double[] timesS =
        [
            .. Every(120).Concat(Every(2, 3001, 3200)).Concat([0.01, 1200.01, 6000.001, 7199.5]).Order(),
        ];
        var orbit = Parse(hasVelocities ? Plain.Oem(timesS) : Plain.Positions(timesS));
        Assert.InRange(Plain.WorstMissM(orbit), 0, 1);
        Assert.InRange((orbit.At(Time(6000.0005)).KmPerS - Plain.At(6000.0005).KmPerS).Length, 0, 1e-5);
        Assert.Empty(Notes(orbit));
        Assert.Empty(orbit.BreaksIn(Time(0), Time(LengthS)));
    }

    [Theory]
    [InlineData(4850, true, 1)]
    [InlineData(4920, true, 1)]
    [InlineData(4800, true, 1)]
    // The J2 that the made orbit lacks is 18 m over one of these steps.
    [InlineData(4850, false, 18)]
    [InlineData(4800, false, 18)]
    public void A_sudden_burn_is_found_within_its_step(int burnS, bool hasVelocities, double toleranceM)
    {
        var made = new MadeOrbit(second => second == burnS ? Kick : default);
        var orbit = Parse(hasVelocities ? made.Oem(Every(240)) : made.Positions(Every(60)));
        Assert.InRange(made.WorstMissM(orbit), 0, toleranceM);
        Assert.Equal(burnS, Assert.Single(orbit.BreaksIn(Time(0), Time(LengthS))) - Time(0), 2.0);
    }

    [Fact]
    public void A_long_burn_that_starts_and_stops_between_states_spoils_only_those_steps_and_says_so()
    {
        var made = new MadeOrbit(second => second is >= 4830 and < 5190 ? new(default, new(0, 0.0005, 0)) : default);
        var orbit = Parse(made.Oem(Every(60)));
        Assert.InRange(Math.Max(made.WorstMissM(orbit, 0, 4800), made.WorstMissM(orbit, 5220)), 0, 0.1);

        // The made burn is a kick each second, so its velocities lead its positions by 0.25 m/s.
        Assert.InRange(made.WorstMissM(orbit, 4860, 5160), 0, 3);
        Assert.InRange(made.WorstMissM(orbit), 0, 20);
        Assert.Equal(2, Notes(orbit).Count);
    }

    [Fact]
    public void A_burn_between_states_is_a_break_and_a_note()
    {
        var made = new MadeOrbit(second => second == 4820 ? Kick : default);
        var orbit = Parse(made.Oem(Every(60)));
        Assert.InRange(made.WorstMissM(orbit), 0, 10);
        Assert.Equal(4820, Assert.Single(orbit.BreaksIn(Time(0), Time(LengthS))) - Time(0), 1.0);
        Assert.Contains("a burn between 2027-04-02T01:20:00Z and 2027-04-02T01:21:00Z", Assert.Single(Notes(orbit)));
        Assert.Empty(orbit.Check(Time(0), Time(4700)));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_jump_is_a_note_and_spoils_only_its_own_step(bool hasVelocities)
    {
        var made = new MadeOrbit(second => second == 4830 ? Jump : default);
        var orbit = Parse(hasVelocities ? made.Oem(Every(60)) : made.Positions(Every(60)));
        Assert.InRange(Math.Max(made.WorstMissM(orbit, 0, 4800), made.WorstMissM(orbit, 4860)), 0, 1);
        Assert.Equal([Time(4800), Time(4860)], orbit.BreaksIn(Time(0), Time(LengthS)));
        Assert.Contains(
            "jumps by 5.0 km between 2027-04-02T01:20:00Z and 2027-04-02T01:21:00Z",
            Assert.Single(Notes(orbit))
        );
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.001)]
    public void Two_states_at_one_instant_or_nearly_are_the_sides_of_a_burn(double apartS)
    {
        var made = new MadeOrbit(second => second == 4800 ? Kick : default);
        string after = made.Oem(Every(240, 5040).Prepend(4800 + apartS))[OemHeader().Length..];
        var orbit = Parse(Plain.Oem(Every(240, 0, 4800)) + after);
        Assert.InRange(made.WorstMissM(orbit), 0, 1);
        Assert.All(orbit.BreaksIn(Time(0), Time(LengthS)), time => Assert.Equal(4800, time - Time(0), 0.002));
        Assert.NotEmpty(orbit.BreaksIn(Time(0), Time(LengthS)));
        Assert.Empty(Notes(orbit));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_nested_segment_counts_while_it_lasts_wherever_it_stands_in_the_file(bool isFirst)
    {
        var other = new MadeOrbit(second => second == 1800 ? Jump : default);
        string outer = Plain.Oem(Every(240));
        string inner = other.Oem(Every(60, 1800, 1920));
        var orbit = Parse(isFirst ? inner + outer : outer + inner);
        Assert.InRange(other.WorstMissM(orbit, 1801, 1919), 0, 1);
        Assert.InRange(Math.Max(Plain.WorstMissM(orbit, 0, 1799), Plain.WorstMissM(orbit, 1921)), 0, 1);
        Assert.Equal([Time(1800), Time(1920)], orbit.BreaksIn(Time(0), Time(LengthS)));
        Assert.Contains("jumps by 5.0 km at 2027-04-02T00:30:00Z", Notes(orbit)[0]);
    }

    [Theory]
    [InlineData(1200, true)]
    [InlineData(1800, true)]
    [InlineData(900, false)]
    public void Sparse_states_are_no_further_out_than_their_doubt_by_much(int stepS, bool hasVelocities)
    {
        var orbit = (TabledOrbit)Parse(hasVelocities ? Perturbed.Oem(Every(stepS)) : Perturbed.Positions(Every(stepS)));
        double doubtM = 1000 * Every(60).Max(timeS => orbit.DoubtKm(Time(timeS)));
        Assert.InRange(Perturbed.WorstMissM(orbit), doubtM / 20, doubtM * 3);
        Assert.Contains(Notes(orbit), note => note.Contains("too few or too rough", StringComparison.Ordinal));
    }

    [Fact]
    public void A_gap_is_refused_with_its_own_edges()
    {
        var segments = Parse(Plain.Oem(Every(60, 600, 1200)) + Plain.Oem(Every(60, 1800, 2400)));
        Refusal.Says(() => segments.Check(Time(0), Time(900)), "nothing for the time before 2027-04-02T00:10:00Z");
        Refusal.Says(() => segments.Check(Time(1900), Time(3000)), "nothing for the time after 2027-04-02T00:40:00Z");
        const string Between = "nothing for the time from 2027-04-02T00:20:00Z to 2027-04-02T00:30:00Z";
        Refusal.Says(() => segments.Check(Time(1500), Time(2000)), Between);
        Refusal.Says(() => segments.At(Time(1500)), Between);
        Assert.InRange(Plain.WorstMissM(segments, 1790, 2410), 0, 1);

        var holed = Parse(Plain.Oem(Every(60, 0, 600).Concat(Every(60, 7200))));
        Refusal.Says(() => Notes(holed), "from 2027-04-02T00:10:00Z to 2027-04-02T02:00:00Z");
        var useable = Parse(Plain.Oem(Every(60), "USEABLE_STOP_TIME = 2027-092T01:00:00\n"));
        Refusal.Says(() => Notes(useable), "after 2027-04-02T01:00:00Z");
    }

    [FactNeeding("shared")]
    public void The_jump_in_a_real_file_is_told_and_a_real_reboost_is_not_in_doubt()
    {
        var artemis = SharedFileTests.Read("artemis-2.oem");
        var (start, end) = (SharedFileTests.Utc("2026-04-02T02:00:00Z"), SharedFileTests.Utc("2026-04-03T01:50:00Z"));
        Assert.Contains(artemis.Check(start, end), note =>
            note.Contains("jumps by 13.", StringComparison.Ordinal)
            && note.EndsWith("10:01:29Z", StringComparison.Ordinal)
        );
        Assert.Contains("2026-04-02T10:01:29Z", artemis.BreaksIn(start, end).Select(time => $"{time}"));

        var iss = (TabledOrbit)SharedFileTests.Read("iss-reboost.oem");
        Assert.Empty(iss.Check(iss.Start, iss.Stop));
    }

    private static IReadOnlyList<string> Notes(Orbit orbit) => orbit.Check(Time(0), Time(LengthS));
}
