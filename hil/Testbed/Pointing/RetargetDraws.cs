using Fsw.Astro;
using Fsw.Astro.Arithmetic;
using Fsw.Astro.Pointing;
using Fsw.Daemon.Plans;
using Fsw.Ground.Scenarios;
using Fsw.Hal.Pat;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;

namespace Fsw.Testbed.Pointing;

/// <summary>One change of partner, and when the scheduler has it locked.</summary>
/// <param name="From">Where the ephemerides have the gimbal when its last link ends.</param>
/// <param name="IsDetour">Whether the Sun makes the scheduler allow more time.</param>
public sealed record Retarget(
    Mount Mount,
    GimbalAngles From,
    Instant FreeAt,
    PointingTask Task,
    Instant DueAt,
    bool IsDetour
);

/// <summary>Draws retargets of every kind of node from the case study, at dates across one cycle of the two planets.</summary>
public sealed class RetargetDraws
{
    private const int Dates = 12;
    private const int SynodicDays = 780;
    private const int PlanS = 8 * 3600;
    private const int LeastTrackingS = 30;

    private readonly (PlanIndex Index, PlanIndex WithoutSun)[] _plans;

    public RetargetDraws(ulong seed)
    {
        var random = new SeededRandom(seed);
        Instant[] epochs =
        [
            .. Enumerable
                .Range(0, Dates)
                .Select(_ => new ScenarioOptions().Epoch.PlusSeconds(random.Below(SynodicDays * 86400))),
        ];
        _plans =
        [
            .. epochs
                .AsParallel()
                .AsOrdered()
                .Select(epoch =>
                {
                    var plan = new Scenario(
                        new()
                        {
                            Sources = 4,
                            Relays = 3,
                            Epoch = epoch,
                            DurationS = PlanS,
                        }
                    ).Inputs().Build();
                    return (
                        new PlanIndex(plan),
                        new PlanIndex(
                            plan with
                            {
                                Nodes =
                                [
                                    .. plan.Nodes.Select(node =>
                                        node with
                                        {
                                            Gimbal = node.Gimbal! with { SunKeepOutDeg = 0 },
                                        }
                                    ),
                                ],
                            }
                        )
                    );
                }),
        ];
    }

    /// <summary>Draws pairs of links on one terminal until the scheduler would allow one.</summary>
    public Retarget Draw(SeededRandom random, bool isDeepSpace)
    {
        while (true)
        {
            var (index, withoutSun) = _plans[random.Below(_plans.Length)];
            var node = index.Plan.Nodes[random.Below(index.Plan.Nodes.Count)];
            var terminal = new TerminalId(node.Id, random.Below(node.Terminals));
            int freeS = 2000 + random.Below(PlanS - 4000),
                startS = freeS + (random.Coin() ? 1 : 1 + random.Below(1200));
            if (
                Pick(index, terminal, freeS - 300, freeS, null, random) is not { } last
                || Pick(index, terminal, startS, startS + 900, isDeepSpace, random) is not { } next
            )
            {
                continue;
            }

            Schedule schedule;
            try
            {
                schedule = new(index, [last, next]);
            }
            catch (InvalidDataException)
            {
                continue;
            }

            var timed = schedule.Links.Single(link => link.Link == next);
            if (timed.EffectiveS < LeastTrackingS)
                continue;
            var epoch = index.Plan.Epoch!.Value;
            var carried = schedule.Carry(schedule.Links.Single(link => link.Link == last), last.EndS);
            return new(
                node.MountOf(terminal.Index),
                last.Tx == terminal ? carried.TxAngles : carried.RxAngles,
                epoch.PlusSeconds(freeS),
                new Itinerary([new(new(0, epoch, epoch), schedule)]).Tasks(terminal)[^1],
                epoch.PlusSeconds(timed.AcquiredS + (next.Rx == terminal ? timed.ShiftS : 0)),
                timed.AcquiredS
                    > new Schedule(withoutSun, [last, next]).Links.Single(link => link.Link == next).AcquiredS
            );
        }
    }

    /// <summary>A link that holds the terminal over a time on its own clock.</summary>
    private static Link? Pick(
        PlanIndex index,
        TerminalId terminal,
        int fromS,
        int toS,
        bool? isDeepSpace,
        SeededRandom random
    )
    {
        Link[] links =
        [
            .. from window in index.Plan.Windows
            where
                (window.Tx == terminal.Node || window.Rx == terminal.Node)
                && isDeepSpace != (index.FindNode(window.Tx)!.Body == index.FindNode(window.Rx)!.Body)
            let shiftS = window.Rx == terminal.Node ? window.RangeS : 0
            where window.StartS <= fromS - shiftS && toS - shiftS <= window.EndS
            select new Link(
                window.Tx == terminal.Node ? terminal : new(window.Tx, 0),
                window.Rx == terminal.Node ? terminal : new(window.Rx, 0),
                fromS - shiftS,
                toS - shiftS
            ),
        ];
        return links.Length > 0 ? links[random.Below(links.Length)] : null;
    }
}
