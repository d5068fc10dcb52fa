using Fsw.Ground.ContactPlans;
using Fsw.Ground.ContactPlans.Zones;
using Fsw.Support;

namespace Fsw.Ground.Tests.ContactPlans;

public class ZoneTests
{
    private const string Row = "1,2,2031-05-06 10:00,2031-05-06 10:10";
    private const string Table = $"from,to,start,end\n{Row}";

    [Theory]
    [InlineData("Start (PDT),End (PDT)", "17:00")]
    [InlineData("start_pdt,end", "17:00")]
    [InlineData("startTimeJST,endTimeJST", "01:00")]
    [InlineData("AOS [UTC-7],LOS [UTC-7]", "17:00")]
    [InlineData("AOS (GMT+5:30),LOS (GMT+5:30)", "04:30")]
    [InlineData("Start (+02:00),End (+02:00)", "08:00")]
    [InlineData("Local start (UTC+2),Local end (UTC+2)", "08:00")]
    [InlineData("Start (local time; UTC−3),End", "13:00")]
    [InlineData("Start (Europe/Madrid),End (Europe/Madrid)", "08:00")]
    [InlineData("start,end\n,,CEST,CEST", "08:00")]
    [InlineData("start,end\n,,(UTC+2),(UTC+2)", "08:00")]
    public void A_zone_in_a_heading_is_converted(string headings, string utc) =>
        AssertStart(utc, $"from,to,{headings}\n{Row}");

    [Theory]
    [InlineData("All times are local (UTC-7)", "17:00")]
    [InlineData("# Passes in May, PDT", "17:00")]
    [InlineData("Time zone:,America/Los_Angeles", "17:00")]
    [InlineData("Times in Pacific Daylight Time (UTC-07:00)", "17:00")]
    [InlineData("Times in CST (UTC+8)", "02:00")]
    [InlineData("Times are EST", "15:00")]
    [InlineData("Generated 2031-05-01 09:00 UTC\nUTC offset: +02:00", "08:00")]
    [InlineData("Times in UTC, not local time", "10:00")]
    [InlineData("HST passes over WEST and the local site in the Pacific", "10:00")]
    [InlineData("Passes in UTC - 7 days", "10:00")]
    [InlineData("Local time of ascending node 10:30", "10:00")]
    [InlineData("Times in ISO format, for GPS and SAT", "10:00")]
    [InlineData("Printed 2031-05-01 09:00 PDT", "10:00")]
    public void A_zone_in_a_title_is_converted_and_other_words_are_not_taken_for_one(string title, string utc) =>
        AssertStart(utc, $"{title}\n{Table}");

    [Theory]
    [InlineData("from,to,start,end\n1,2,2031-05-06 10:00 PDT,2031-05-06 10:10 (PDT)", "17:00")]
    [InlineData(
        "from,to,start,end\n1,2,5/6/2031 10:00 AM EDT,5/6/2031 10:10 AM EDT\n"
            + "1,2,5/13/2031 1:00 PM EDT,5/13/2031 1:10 PM EDT",
        "14:00"
    )]
    [InlineData("Times in PDT\nfrom,to,start,end\n1,2,2031-05-06T10:00Z,2031-05-06 12:10+02:00", "10:00")]
    [InlineData($"Station time zone: UTC-7\nfrom,to,start (UTC),end\n{Row}", "10:00")]
    [InlineData($"from,to,start,end,Time zone\n{Row},UTC+2", "08:00")]
    [InlineData($"{Table}\nAll times are UTC+2", "08:00")]
    [InlineData("from,to,Date (JST),AOS,LOS\n1,2,2031-05-06,10:00,10:10", "01:00")]
    [InlineData("from,to,Start date,Start time (PDT),duration_s\n1,2,2031-05-06,10:00,600", "17:00")]
    [InlineData("from,to,Start (UTC),Start (local),duration_s\n1,2,2031-05-06 10:00,2031-05-06 03:00,600", "10:00")]
    [InlineData("from,to,Start (PDT),duration_s\n1,2,47974.4166667,600", "17:00")]
    public void The_zone_that_is_nearest_to_a_time_counts(string text, string utc) => AssertStart(utc, text);

    [Theory]
    [InlineData($"from,to,Start (local),End (local)\n{Row}", "local")]
    [InlineData($"from,to,Start Time (LCLG),Stop Time (LCLG)\n{Row}", "LCLG")]
    [InlineData($"from,to,Start (CST),End (CST)\n{Row}", "CST")]
    [InlineData($"from,to,start_est,end_est\n{Row}", "est")]
    [InlineData("from,to,Start date,Local start time,duration_s\n1,2,2031-05-06,10:00,600", "Local")]
    [InlineData("from,to,start,end\n1,2,2031-05-06 10:00 IST,2031-05-06 10:10 IST", "IST")]
    [InlineData($"All times are local\n{Table}", "local")]
    [InlineData($"Passes, Pacific Time\n{Table}", "Pacific")]
    [InlineData($"Passes (India Standard Time)\n{Table}", "India Standard")]
    [InlineData($"All times in NPT\n{Table}", "NPT")]
    [InlineData($"Times are Tokyo time\n{Table}", "Tokyo")]
    [InlineData("from,to,start,end\n1,2,2031-05-06 10:00 NPT,2031-05-06 10:10 NPT", "NPT")]
    [InlineData($"Time zone: Mars\n{Table}", "Mars")]
    [InlineData($"Passes from 2031-05-06 00:00 PDT\n{Table}", "PDT")]
    [InlineData($"Times in UTC\nStation: Dish (UTC-7)\n{Table}", "UTC or UTC-7")]
    public void A_zone_in_doubt_is_refused_by_name_until_the_operator_settles_it(string text, string name)
    {
        Refusal.Says(() => Plans.Parse(text), $"\"{name}\"", "--zone");
        AssertStart("13:00", text, new() { Zone = ClockZone.Parse("-03:00") });
    }

    [Fact]
    public void Each_table_may_have_its_own_zone() =>
        Assert.Equal(
            "2031-05-06T08:00:00Z: 1>2 0-600; 1>2 3600-4200",
            Plans.Show($"Times in UTC+2\n{Table}\nTimes in UTC+1\n{Table}")
        );

    [Fact]
    public void A_column_of_times_of_day_on_an_unknown_clock_is_not_dropped() =>
        Refusal.Says(
            () => Plans.Parse("from,to,Start date,Start time (TAI),duration_s\n1,2,2031-05-06,10:00,600"),
            "is in \"TAI\"",
            "--column"
        );

    [Fact]
    public void A_region_follows_its_summer_time()
    {
        // In 2031 Madrid's clocks go forward at 02:00 on 30 March, and back at 03:00 on 26 October.
        var madrid = new PlanSettings { Zone = ClockZone.Parse("Europe/Madrid") };
        const string Header = "from,to,Date,start,end\n1,2,";
        Assert.Equal("2031-03-29T22:00:00Z: 1>2 0-14400", Plans.Show($"{Header}2031-03-29,23:00,04:00", madrid));
        Refusal.Says(() => Plans.Parse($"{Header}2031-03-30,02:30,04:00", madrid), "is no time in Europe/Madrid");
        Refusal.Says(() => Plans.Parse($"{Header}2031-10-26,02:30,04:00", madrid), "comes twice in Europe/Madrid");
    }

    [Fact]
    public void A_conversion_is_noted_and_seconds_need_no_zone()
    {
        Assert.Equal(["p:3: times in PDT (UTC-07:00) are converted to UTC"], Plans.Parse($"(PDT)\n{Table}").Notes);
        Assert.Equal("1>2 0-9", Plans.Show("Local time\nfrom,to,start,end\n1,2,0,9"));
    }

    private static void AssertStart(string utc, string text, PlanSettings? settings = null) =>
        Assert.StartsWith($"2031-05-06T{utc}:00Z: 1>2 0-600", Plans.Show(text, settings), StringComparison.Ordinal);
}
