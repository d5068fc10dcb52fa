using Fsw.Ground.Sky;
using Fsw.Ground.Sky.Frames;
using Fsw.Support;
using static Fsw.Ground.Tests.Sky.Elements.MadeElements;

namespace Fsw.Ground.Tests.Sky.Elements;

public class ElementOrbitTests
{
    private const double DayS = Moment.DayS;

    private static readonly string First = Tle("RELAY 1");
    private static readonly string Second = Tle("RELAY 1", epoch: "25279.50000000");

    [Theory]
    [InlineData(-13.9, 13.9, null)]
    [InlineData(13, 15, "15.0 days from 2025-10-19T12:00:00Z")]
    [InlineData(-20, -1, "20.0 days from 2025-09-14T12:00:00Z")]
    public void Elements_over_two_weeks_from_the_plan_are_warned_of(double fromDays, double toDays, string? warning)
    {
        var notes = Find(First).Check(Epoch + (fromDays * DayS), Epoch + (toDays * DayS));

        Assert.Equal(warning is null ? 0 : 1, notes.Count);
        Assert.All(notes, note => Assert.Contains($"RELAY 1 [60001]: its elements of {Epoch} are {warning}", note));
    }

    [Fact]
    public void The_set_with_the_nearest_epoch_is_flown_and_the_handover_is_a_break()
    {
        var orbit = Find(Second + First + First);
        var handover = Epoch + DayS;

        Assert.Equal(Find(First).At(handover - 1), orbit.At(handover - 1));
        Assert.Equal(Find(Second).At(handover), orbit.At(handover));
        Assert.Equal([handover], orbit.BreaksIn(Epoch, Epoch + (2 * DayS)));
        Assert.Contains("2 element sets are used", Assert.Single(orbit.Check(Epoch, Epoch + (2 * DayS))));
        Assert.Empty(orbit.Check(Epoch + (15 * DayS), Epoch + (15.5 * DayS)));
    }

    [Fact]
    public void A_damaged_set_among_good_ones_is_a_note()
    {
        var orbit = Find(First + Second.Replace("53.05", "54.05"));

        Assert.Equal(Find(First).At(Epoch + (2 * DayS)), orbit.At(Epoch + (2 * DayS)));
        Assert.StartsWith("sats:6: the checksum", Assert.Single(orbit.Check(Epoch, Epoch + DayS)));
    }

    [Fact]
    public void A_period_in_which_the_object_falls_is_refused()
    {
        var orbit = Find(Tle("RELAY 1", bstar: " 50000-0"));

        Assert.Empty(orbit.Check(Epoch, Epoch + 3600));
        Refusal.Says(() => orbit.Check(Epoch, Epoch + (300 * DayS)), "RELAY 1", "at 2025-10-0", "it has decayed");
        Refusal.Says(() => orbit.At(Epoch + (300 * DayS)), "it has decayed");
    }

    [Fact]
    public void A_leap_second_since_the_epoch_is_flown()
    {
        var leapDay = new DateOnly(2016, 12, 31);
        var nextNoon = TimeScales.ToMoment(TimeScale.Utc, leapDay.AddDays(1), 43_200);

        var acrossLeap = Find(Tle("", epoch: "16366.50000000")).InTeme(nextNoon);

        Assert.InRange((acrossLeap - Find(First).InTeme(Epoch + DayS + 1)).Km.Length, 0, 1e-5);
    }
}
