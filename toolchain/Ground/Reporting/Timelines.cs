using Fsw.Ground.Metrics;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using static Fsw.Ground.Reporting.Markup;

namespace Fsw.Ground.Reporting;

/// <summary>A row for each terminal, on its own clock, that shows how its time is spent.</summary>
internal static class Timelines
{
    private const string Slew = "slew",
        Acquisition = "acquisition",
        Data = "data";

    public static string Of(PlanTrials plan, Schedule schedule)
    {
        int endS = EndS(schedule);
        var uses = schedule
            .Links.SelectMany(timed =>
                new[]
                {
                    (Terminal: timed.Link.Tx, Timed: timed, ShiftS: 0),
                    (Terminal: timed.Link.Rx, Timed: timed, timed.ShiftS),
                }
            )
            .ToLookup(use => use.Terminal, use => (use.Timed, use.ShiftS));
        var terminals = plan
            .Plan.Nodes.OrderByDescending(node => node.Role)
            .SelectMany(node =>
                Enumerable
                    .Range(0, node.Terminals)
                    .Select(index =>
                        (
                            Spans: Spans(plan.Plan, node, new(node.Id, index), uses[new(node.Id, index)]),
                            Name: $"{node.Role.ToString().ToLowerInvariant()} {plan.NameOf(node.Id)}{(node.Terminals > 1 ? $"/{index}" : "")}"
                        )
                    )
            );
        var hours = Axis.Hours(endS);
        return $"""
            <figure class="timelines"><figcaption>Terminals {Each([Slew, Acquisition, Data], phase =>
                Key(phase, phase)
            )}<label><input type="checkbox"> zoom in</label></figcaption>
            <div class="scroll"><div class="rows">
            {Each(terminals, terminal =>
                Row(terminal.Name, terminal.Spans, endS)
            )}<div class="row"><span>hours</span><div class="hours">{Each(hours.Marks, mark =>
                $"""<b style="left:{100 * hours.Place(mark):0.##}%">{mark:0.##}</b>"""
            )}</div></div>
            </div></div></figure>

            """;
    }

    /// <summary>With light time, the last data arrives after the plan's end.</summary>
    public static int EndS(Schedule schedule) =>
        schedule.Links.Select(timed => timed.Link.EndS + timed.ShiftS).Append(schedule.Plan.HorizonS).Max();

    private static IEnumerable<(string Phase, double FromS, double ToS)> Spans(
        Plan plan,
        Node node,
        TerminalId terminal,
        IEnumerable<(TimedLink Timed, int ShiftS)> uses
    )
    {
        (TimedLink Timed, int EndS)? before = null;
        foreach (var (timed, shiftS) in uses.OrderBy(use => use.Timed.Link.StartS + use.ShiftS))
        {
            double startS = timed.Link.StartS + shiftS,
                dataS = timed.DataStartS + shiftS,
                searchS = Math.Clamp(timed.SearchStartS + shiftS, startS, dataS);

            // A schedule has no time for a slew that ends before its link starts, but without ephemerides the angle gives it.
            if (before is var (last, freeS) && !plan.HasTrajectories)
            {
                double angleDeg =
                    last.LineOfSight.IsZero || timed.LineOfSight.IsZero
                        ? 180
                        : double.RadiansToDegrees(last.SightFrom(terminal).AngleToRad(timed.SightFrom(terminal)));
                yield return (Slew, freeS, Math.Min(startS, freeS + (angleDeg / node.SlewDegPerS)));
            }

            yield return (Data, dataS, timed.Link.EndS + shiftS);
            yield return (Acquisition, searchS, dataS);
            yield return (Slew, startS, searchS);
            before = (timed, timed.Link.EndS + shiftS);
        }
    }

    private static string Row(string name, IEnumerable<(string Phase, double FromS, double ToS)> spans, int endS)
    {
        // The shortest are drawn last, so that their neighbours do not cover them.
        var byPhase = spans.Where(span => span.ToS - span.FromS >= 0.5).ToLookup(span => span.Phase);
        string paths = Each(((string[])[Data, Acquisition, Slew]).Where(byPhase.Contains), phase =>
            $"""<path class="{phase}" d="{Each(byPhase[phase], span => $"M{span.FromS:0} .5H{span.ToS:0}")}"><title>{phase}: {byPhase[phase].Sum(span => span.ToS - span.FromS):0} s in all</title></path>"""
        );
        return $"""<div class="row"><span title="{Text(name)}">{Text(name)}</span><svg viewBox="0 0 {endS} 1" preserveAspectRatio="none">{paths}</svg></div>{'\n'}""";
    }
}
