using System.Globalization;
using System.Text.RegularExpressions;
using Fsw.Ground.Tests.Cli;
using Fsw.Support;

namespace Fsw.Ground.Tests.Reporting;

public class ScheduleReportTests
{
    /// <summary>
    /// The station is at 30° north and 68° east, and the satellite stands over Greenwich, 10° above its horizon. By
    /// spherical trigonometry its azimuth is 180° + atan(tan 68° / sin 30°), which is 259°.
    /// </summary>
    [FactNeeding("shared")]
    public void It_draws_the_pass_its_link_and_where_they_are_in_the_stations_sky()
    {
        string page = Report("--ephemerides", Repository.Shared("inputs/04-below-horizon/low.toml"));

        Assert.Contains("""<path class="pass" d="M0 .5H1000">""", page, StringComparison.Ordinal);
        Assert.Contains("""<path class="link" d="M0 .5H1000">""", page, StringComparison.Ordinal);
        var track = Regex.Match(page, """The sky of 9.*?<path class="link" d="M([-\d.]+),([-\d.]+) """);
        double eastDeg = double.Parse(track.Groups[1].Value, CultureInfo.InvariantCulture);
        double southDeg = double.Parse(track.Groups[2].Value, CultureInfo.InvariantCulture);
        Assert.Equal(90 - 10, double.Hypot(eastDeg, southDeg), tolerance: 1.0);
        Assert.Equal(259, 360 + double.RadiansToDegrees(Math.Atan2(eastDeg, -southDeg)), tolerance: 1.0);
    }

    [FactNeeding("shared")]
    public void Without_orbits_it_says_what_the_skies_need() =>
        Assert.Contains("skies need orbits", Report(), StringComparison.Ordinal);

    private static string Report(params string[] options)
    {
        string path = Path.GetTempFileName();
        try
        {
            Assert.Single(SmallInput.Scheduled("04-below-horizon", "network", ["--report", path, .. options]).Links);
            return File.ReadAllText(path);
        }
        finally
        {
            File.Delete(path);
        }
    }
}
