using System.Net;
using Fsw.Astro;
using Fsw.Ground.Fleets;
using Fsw.Ground.Fleets.Watching;
using Fsw.OperatorConsole;
using Fsw.Scheduler.Plans;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;
using Fsw.Ttc.Station;

namespace Fsw.ConsoleBench;

/// <summary>
/// A fleet that flies a <see cref="MadeUpPlan"/>, with one of each kind of trouble. It has no sockets: a command is
/// only noted, and completes at once.
/// </summary>
internal sealed class MadeUpFleet : IWatchedFleet
{
    public const long SilentNode = 3;
    public const long StrayNode = 4;

    private const int SilentForS = 1500;
    private const int FirstPort = 10_000;
    private const double ForecastTbit = 0.12;

    private readonly MadeUpPlan _plan;
    private readonly Lock _lock = new();
    private FleetSnapshot _snapshot;

    public MadeUpFleet(MadeUpPlan plan)
    {
        _plan = plan;
        var names = plan.Names;
        FleetNode[] nodes = [.. plan.Nodes.Select(NodeOf)];
        Fleet = new("fleet.toml", nodes, names, StateFolder: "");
        var flown = Flown();
        var (node, terminal, startS, endS) = plan.Outage;
        FleetOutage outage = new(node, terminal, MadeUpPlan.At(startS), MadeUpPlan.At(endS), "announced", node);
        NodeView[] views = [.. plan.Nodes.Zip(nodes, (planned, listed) => ViewOf(planned, listed, flown))];
        _snapshot = new(Now, views, plan.Plan, flown, [outage], RaisedEvents(), Commands: []);
        Send(node, Commands.AnnounceOutage.With(node, byte.MaxValue, outage.Start, outage.End));

        FleetNode NodeOf(Node planned)
        {
            var address = new IPEndPoint(IPAddress.Loopback, FirstPort + (int)planned.Id);
            return new(planned.Id, names.NameOf(planned.Id)!, address, LinkKey.Generate(), new StationSettings());
        }
    }

    public Fleet Fleet { get; }

    /// <summary>Whether each snapshot has new locks and events, as those of a large fleet do.</summary>
    public bool Ticks { get; init; }

    private Instant Now => MadeUpPlan.At(_plan.NowS);

    public FleetSnapshot Snapshot()
    {
        lock (_lock)
            return Ticks ? _snapshot with { Flown = [.. _snapshot.Flown], Events = [.. _snapshot.Events] } : _snapshot;
    }

    public FleetCommand Send(long node, Message command)
    {
        lock (_lock)
        {
            var sent = new FleetCommand(_snapshot.Commands.Count, node, Now, command, CommandOutcome.Completed, "");
            _snapshot = _snapshot with { Commands = [.. _snapshot.Commands, sent] };
            return sent;
        }
    }

    private Instant HeardAt(long node) => node == SilentNode ? Now.PlusSeconds(-SilentForS) : Now;

    private FlownInterval[] Flown() =>
        [
            .. from placed in _plan.Plan.Links
            from end in new[] { placed.Link.Tx, placed.Link.Rx }
            let heardAt = HeardAt(end.Node)
            where placed.DataStart < heardAt && !placed.Link.Has(StrayNode)
            orderby end.Node, end.Index, placed.Start
            let partner = placed.Link.PartnerOf(end.Node).Node
            select new FlownInterval(end, partner, placed.DataStart, placed.End < heardAt ? placed.End : null),
        ];

    private NodeView ViewOf(Node node, FleetNode listed, FlownInterval[] flown)
    {
        var plan = _plan.Plan;
        uint id = node.Id == StrayNode ? ~plan.Id : plan.Id;
        bool isOverfull = node.Id == MadeUpPlan.FirstRelay;
        double? forecastTbit = node.Role == NodeRole.Ground ? null : ForecastTbit;
        var status = new NodeStatus(node.Id, HeardAt(node.Id), false, id, 1, plan.Start, plan.End, id, plan.Start, id)
        {
            Terminals = [.. Enumerable.Range(0, node.Terminals).Select(TerminalOf)],
            StoredTbit = forecastTbit * (isOverfull ? 1.6 : 0.97),
        };
        bool isSilent = node.Id == SilentNode;
        string[] marks = node.Id == StrayNode ? ["another plan"] : [];
        return new(
            listed,
            status,
            isSilent ? SilentForS : 0,
            isSilent,
            isSilent ? "no answer" : null,
            marks,
            forecastTbit
        );

        TerminalView TerminalOf(int index)
        {
            var open = Array.Find(flown, held => held.End is null && held.Terminal == new TerminalId(node.Id, index));
            return new(index, open is null ? "stowed" : "tracking", "none", false, open?.Partner ?? 0, Locks: 1);
        }
    }

    private FleetEvent[] RaisedEvents()
    {
        const int relay = MadeUpPlan.FirstRelay;
        const int spacingS = 40;
        (long Node, Message Message)[] raised =
        [
            (1, Events.PlanActivated.With(_plan.Plan.Id, MadeUpPlan.Start)),
            (SilentNode, Events.TerminalFaulted.With(0, 1)),
            (relay, RepairMessages.AcquisitionMissed.With(0, StrayNode)),
            (relay, RepairMessages.OutageKnown.With(2, _plan.Outage, MadeUpPlan.FirstStation)),
            (relay, RepairMessages.LinkChanged.With(0, _plan.Plan.Repairs[^1].Span, relay)),
            (relay, Events.ContactOpened.With(1, MadeUpPlan.FirstStation)),
        ];
        var first = Now.PlusSeconds(-spacingS * raised.Length);
        return
        [
            .. raised.Select(
                (each, at) => new FleetEvent(at, each.Node, first.PlusSeconds(spacingS * at), each.Message)
            ),
        ];
    }
}
