using System.Text;
using Fsw.Astro.Pointing;
using Fsw.Ground.Metrics;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using static Fsw.Ground.Reporting.Markup;

namespace Fsw.Ground.Reporting;

/// <summary>Each station's sky, with north up, east to the right and the zenith in the middle.</summary>
internal static class SkyCharts
{
    // The chart's unit is a degree from the zenith.
    private const double HorizonDeg = 90;
    private const int RingStepDeg = 30;
    private const int HalfWidthDeg = 104;
    private const int CompassAtDeg = 97;

    // A track has a point at least this often, but a long one no more than so many.
    private const int StepS = 10;
    private const int MaxPoints = 48;

    private const string NoOrbitsNote =
        "<p>The stations' skies need orbits, in the network file or from --ephemerides.</p>";

    private static readonly (string Letter, int X, int Y)[] Compass =
    [
        ("N", 0, -1),
        ("E", 1, 0),
        ("S", 0, 1),
        ("W", -1, 0),
    ];

    public static string Of(PlanTrials plan, Schedule schedule)
    {
        if (!plan.Plan.HasTrajectories)
            return NoOrbitsNote;

        var stations = plan.Plan.Nodes.Where(node => node.Attitude == AttitudeLaw.Ground);
        return $"""
            <figure><figcaption>Skies {PassChart.Legend}</figcaption>
            <div class="skies">{Each(stations, station => Chart(plan, schedule, station))}</div></figure>
            """;
    }

    private static string Chart(PlanTrials plan, Schedule schedule, Node station)
    {
        string name = Escape(plan.NameOf(station.Id));
        string passes = Tracks(PassChart.Pass, PassesOf(plan.Plan, station.Id));
        string links = Tracks(PassChart.Link, LinksOf(schedule, station.Id));
        string box = $"{-HalfWidthDeg} {-HalfWidthDeg} {2 * HalfWidthDeg} {2 * HalfWidthDeg}";
        return $"""
            <figure class="sky"><figcaption>{name}</figcaption>
            <svg viewBox="{box}" role="img" aria-label="The sky of {name}">{Grid()}{passes}{links}</svg></figure>

            """;

        string Tracks(string style, IEnumerable<(long Partner, TimeRange Time)> times) =>
            Each(times.GroupBy(each => each.Partner, each => each.Time), ofPartner =>
            {
                var partner = schedule.Index.FindNode(ofPartner.Key)!;
                string strokes = Each(TimeRange.Union(ofPartner), time => Track(plan.Plan, station, partner, time));
                string title = $"{style}: {Escape(plan.NameOf(partner.Id))}";
                return $"""<path class="{style}" d="{strokes}"><title>{title}</title></path>""";
            });
    }

    /// <summary>On the station's clock.</summary>
    private static IEnumerable<(long Partner, TimeRange Time)> PassesOf(Plan plan, long station) =>
        from window in plan.Windows
        where window.Tx == station || window.Rx == station
        let shiftS = window.Rx == station && plan.LightTime ? window.RangeS : 0
        let partner = window.Rx == station ? window.Tx : window.Rx
        select (partner, new TimeRange(window.StartS + shiftS, window.EndS + shiftS));

    private static IEnumerable<(long Partner, TimeRange Time)> LinksOf(Schedule schedule, long station) =>
        from timed in schedule.Links
        where timed.Link.Has(station)
        let shiftS = timed.ShiftAt(station)
        select (
            timed.Link.PartnerOf(station).Node,
            new TimeRange(timed.Link.StartS + shiftS, timed.Link.EndS + shiftS)
        );

    private static string Track(Plan plan, Node station, Node partner, TimeRange time)
    {
        var sight = new EphemerisSight(station.Trajectory!, partner.Trajectory!);
        var mount = station.MountOf(0);
        int steps = Math.Clamp(time.LengthS / StepS, 1, MaxPoints);
        var strokes = new StringBuilder();
        for (int step = 0; step <= steps; step++)
        {
            var at = plan.Epoch!.Value.PlusSeconds(time.StartS + ((double)time.LengthS * step / steps));

            // A station's axes are east, north and up.
            var local = mount.BodyToJ2000(at).Inverse().Apply(sight.Incoming(at));
            var (fromEastRad, elevationRad) = local.ToAngles();
            double fromZenithDeg = HorizonDeg - double.RadiansToDegrees(elevationRad);
            var (sin, cos) = Math.SinCos(fromEastRad);
            string pen = step == 0 ? "M" : " ";
            string point = $"{pen}{fromZenithDeg * cos:0.#},{-fromZenithDeg * sin:0.#}";
            strokes.Append(point);
        }

        return strokes.ToString();
    }

    private static string Grid()
    {
        var ringsDeg = Enumerable.Range(1, (int)HorizonDeg / RingStepDeg).Select(ring => ring * RingStepDeg);
        string rings = Each(ringsDeg, deg =>
            $"""<circle class="grid" r="{deg}"/><text class="ring" y="{deg - 1}">{HorizonDeg - deg}°</text>"""
        );
        string letters = Each(Compass, point =>
            $"""<text x="{point.X * CompassAtDeg}" y="{point.Y * CompassAtDeg}" dy=".35em">{point.Letter}</text>"""
        );
        return rings + letters;
    }
}
