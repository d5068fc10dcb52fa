using Fsw.Ground.Sky;
using Fsw.Ground.Sky.Frames;
using Fsw.Support;

namespace Fsw.Ground.Tests.Sky.Frames;

public class TimeScaleTests
{
    private static readonly DateOnly Day = new(2025, 10, 4);
    private static readonly DateOnly LeapDay = new(2016, 12, 31);

    [Theory]
    [InlineData(TimeScale.Tai, 37)]
    [InlineData(TimeScale.Tt, 69.184)]
    [InlineData(TimeScale.Gps, 18)]
    [InlineData(TimeScale.Galileo, 18)]
    [InlineData(TimeScale.Qzss, 18)]
    [InlineData(TimeScale.Navic, 18)]
    [InlineData(TimeScale.BeiDou, 4)]
    [InlineData(TimeScale.Glonass, 0)]
    [InlineData(TimeScale.Ut1, 0)]
    public void Each_clock_leads_UTC_by_its_own_seconds(TimeScale scale, double leadS)
    {
        var utc = TimeScales.ToMoment(TimeScale.Utc, Day, 100);

        Assert.Equal("2025-10-04T00:01:40Z", utc.ToString());
        Assert.Equal(0, TimeScales.ToMoment(scale, Day, 100 + leadS) - utc, 1e-6);
    }

    /// <summary>The leads are ERFA's, at the Earth's centre.</summary>
    [Theory]
    [InlineData(2020, 1, 20, 0.0004496)]
    [InlineData(2025, 10, 4, -0.0016297)]
    [InlineData(2036, 4, 1, 0.0016359)]
    public void TDB_is_within_10_microseconds(int year, int month, int day, double leadS)
    {
        var date = new DateOnly(year, month, day);

        Assert.Equal(
            0,
            TimeScales.ToMoment(TimeScale.Tdb, date, leadS) - TimeScales.ToMoment(TimeScale.Tt, date, 0),
            1e-5
        );
    }

    [Fact]
    public void Second_60_lies_between_its_neighbours()
    {
        var inLeap = TimeScales.ToMoment(TimeScale.Utc, LeapDay, 86_400.25);

        Assert.Equal(1.25, inLeap - TimeScales.ToMoment(TimeScale.Utc, LeapDay, 86_399), 1e-6);
        Assert.Equal(0.75, TimeScales.ToMoment(TimeScale.Utc, LeapDay.AddDays(1), 0) - inLeap, 1e-6);
    }

    [Fact]
    public void Second_60_is_refused_where_there_was_none()
    {
        Refusal.Says(() => TimeScales.ToMoment(TimeScale.Utc, Day, 86_400.5), "2025-10-04 has no leap second");
        Refusal.Says(() => TimeScales.ToMoment(TimeScale.Gps, LeapDay, 86_400.5), "no leap second");
    }

    [FactNeeding("shared")]
    public void UT1_follows_the_Earth_orientation_data()
    {
        var orientation = EarthOrientation.Read(Repository.Shared("sky/eop.csv"));
        Moment ut1 = TimeScales.ToMoment(TimeScale.Ut1, Day, 0.0935931, orientation);

        Assert.Equal(0, ut1 - TimeScales.ToMoment(TimeScale.Utc, Day, 0), 1e-6);
    }
}
