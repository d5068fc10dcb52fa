using System.Globalization;
using Fsw.Astro;
using Fsw.Ground.Metrics;
using Fsw.Ground.Networks;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using static Fsw.Ground.Reporting.Markup;

namespace Fsw.Ground.Reporting;

/// <summary>A row for each terminal, on its own clock, that shows how its time is spent.</summary>
internal static class TimelineChart
{
    // The phases of a link. Each is a label and a class of the style sheet.
    private const string Slew = "slew";
    private const string Beacon = "beacon";
    private const string Acquisition = "acquisition";
    private const string Data = "data";

    private const double MinDrawnS = 0.5;

    // Where a line of sight is unknown.
    private const double UnknownSlewDeg = 180;

    public const string ZoomSwitch = """<label><input type="checkbox"> zoom in</label>""";

    // The shortest are drawn last, so that their neighbours do not cover them.
    private static readonly string[] DrawingOrder = [Data, Beacon, Acquisition, Slew];

    public static string Of(PlanTrials plan, Schedule schedule)
    {
        int endS = EndS(schedule);
        bool booksBeacons = schedule.Links.Any(timed => schedule.BeaconOf(timed) is { TakesTerminal: true });
        string[] phases = booksBeacons ? [Slew, Beacon, Acquisition, Data] : [Slew, Acquisition, Data];
        string legend = Each(phases, phase => LegendEntry(phase, phase));
        return $"""
            <figure class="timelines"><figcaption>Terminals {legend}{ZoomSwitch}</figcaption>
            <div class="scroll"><div class="rows">
            {string.Concat(TerminalRows(plan, schedule, endS))}{TimeRows(endS, plan.Plan.Epoch)}
            </div></div></figure>

            """;
    }

    /// <summary>With light time, the last data arrives after the plan's end.</summary>
    public static int EndS(Schedule schedule)
    {
        var arrivalsS = schedule.Links.Select(timed => timed.Link.EndS + timed.ShiftS);
        return arrivalsS.Append(schedule.Plan.HorizonS).Max();
    }

    private static IEnumerable<string> TerminalRows(PlanTrials plan, Schedule schedule, int endS)
    {
        var usesByTerminal = schedule.Links.SelectMany(BothEnds).ToLookup(use => use.Terminal);
        foreach (var node in plan.Plan.Nodes.OrderByDescending(node => node.Role))
        {
            string nodeName = $"{node.Role.Name()} {plan.NameOf(node.Id)}";
            for (int index = 0; index < node.Terminals; index++)
            {
                string name = node.Terminals > 1 ? $"{nodeName}/{index}" : nodeName;
                var spans = Spans(schedule, node, usesByTerminal[new TerminalId(node.Id, index)]);
                yield return TerminalRow(name, spans, endS);
            }
        }
    }

    private static TerminalUse[] BothEnds(TimedLink timed) =>
        [new(timed.Link.Tx, timed, ShiftS: 0), new(timed.Link.Rx, timed, timed.ShiftS)];

    private static IEnumerable<PhaseSpan> Spans(Schedule schedule, Node node, IEnumerable<TerminalUse> uses)
    {
        TerminalUse? previous = null;
        foreach (var use in uses.OrderBy(use => use.StartS))
        {
            int heldFromS = schedule.HeldFromS(use.Timed, use.Terminal);

            // A schedule has no time for a slew that ends before its link starts, but without ephemerides the angle
            // gives it.
            if (previous is not null && !schedule.Plan.HasTrajectories)
            {
                double slewS = SlewDeg(previous, use) / node.SlewDegPerS;
                yield return new(Slew, previous.EndS, Math.Min(heldFromS, previous.EndS + slewS));
            }

            double dataS = use.Timed.DataStartS + use.ShiftS;
            double searchS = Math.Clamp(use.Timed.SearchStartS + use.ShiftS, use.StartS, dataS);
            double beaconS = searchS;
            if (schedule.BeaconOf(use.Timed) is { TakesTerminal: true } beacon && beacon.Terminal == use.Terminal)
                beaconS = Math.Clamp(beacon.StartS, 0, searchS);
            yield return new(Slew, use.StartS, beaconS);
            yield return new(Beacon, beaconS, searchS);
            yield return new(Acquisition, searchS, dataS);
            yield return new(Data, dataS, use.EndS);
            previous = use;
        }
    }

    private static double SlewDeg(TerminalUse from, TerminalUse to)
    {
        if (from.Timed.LineOfSight.IsZero || to.Timed.LineOfSight.IsZero)
            return UnknownSlewDeg;
        var fromSight = from.Timed.SightFrom(from.Terminal);
        var toSight = to.Timed.SightFrom(to.Terminal);
        return double.RadiansToDegrees(fromSight.AngleToRad(toSight));
    }

    private static string TerminalRow(string name, IEnumerable<PhaseSpan> spans, int endS)
    {
        var byPhase = spans.Where(span => span.LengthS >= MinDrawnS).ToLookup(span => span.Phase);
        string paths = Each(DrawingOrder.Where(byPhase.Contains), phase => PhasePath(phase, byPhase[phase]));
        return Row(name, paths, endS);
    }

    /// <param name="paths">Markup whose unit across is the second.</param>
    public static string Row(string name, string paths, int endS)
    {
        string label = $"""<span title="{Escape(name)}">{Escape(name)}</span>""";
        string svg = $"""<svg viewBox="0 0 {endS} 1" preserveAspectRatio="none">{paths}</svg>""";
        return $"<div class=\"row\">{label}{svg}</div>\n";
    }

    private static string PhasePath(string phase, IEnumerable<PhaseSpan> spans)
    {
        string strokes = Each(spans, span => $"M{span.FromS:0} .5H{span.ToS:0}");
        double totalS = spans.Sum(span => span.LengthS);
        return $"""<path class="{phase}" d="{strokes}"><title>{phase}: {totalS:0} s in all</title></path>""";
    }

    /// <summary>The hours from the plan's start, and under them UTC if that start is known.</summary>
    public static string TimeRows(int endS, Instant? epoch)
    {
        var hours = Axis.Hours(endS);
        string hoursRow = MarksRow("hours", mark => $"{mark:0.##}");
        if (epoch is not { } start)
            return hoursRow;

        string format = endS > TimeSpan.SecondsPerDay ? "d MMM HH:mm" : "HH:mm";
        return hoursRow + MarksRow($"UTC, {Utc(hour: 0, "yyyy-MM-dd")}", mark => Utc(mark, format));

        string Utc(double hour, string format)
        {
            long unixS = start.PlusSeconds(hour * TimeSpan.SecondsPerHour).UnixSeconds;
            var time = DateTimeOffset.FromUnixTimeSeconds(Math.Min(unixS, Instant.LastUnixSecond));
            return time.ToString(format, CultureInfo.InvariantCulture);
        }

        string MarksRow(string label, Func<double, string> textOf)
        {
            string marks = Each(hours.Marks, mark =>
                $"""<b style="left:{100 * hours.Place(mark):0.##}%">{textOf(mark)}</b>"""
            );
            return $"""<div class="row"><span>{label}</span><div class="hours">{marks}</div></div>""";
        }
    }

    /// <summary>A link at one of its terminals, on that terminal's clock.</summary>
    private sealed record TerminalUse(TerminalId Terminal, TimedLink Timed, int ShiftS)
    {
        public int StartS => Timed.Link.StartS + ShiftS;

        public int EndS => Timed.Link.EndS + ShiftS;
    }

    private readonly record struct PhaseSpan(string Phase, double FromS, double ToS)
    {
        public double LengthS => ToS - FromS;
    }
}
