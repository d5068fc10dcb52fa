using Fsw.Astro;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
using Fsw.Testbed.Simulation;
using Fsw.Ttc.Dictionary;
using static Fsw.Support.SamplePlans;

namespace Fsw.Daemon.Tests;

/// <summary>Relay 5 and its ground station, an hour before its plans start.</summary>
internal sealed class Board
{
    public Board(ChannelSettings? channel = null, NodeSettings? settings = null, ulong seed = 1)
    {
        Node = new(settings ?? SimulatedNode.Settings(5, 2), Epoch.PlusSeconds(-3600), seed);
        Radio = new(Node, channel, seed);
    }

    public static Plan Plan { get; } =
        Of([Source(1), Relay(5), Station(9)], Window(1, 5, 0, 10_000), Window(5, 9, 9000, 12_000)) with
        {
            Epoch = Epoch,
            BudgetSteps = 3000,
        };

    public SimulatedNode Node { get; }

    public SimulatedRadio Radio { get; }

    public uint PlanInForce => (uint)Status(Reports.Summary)[0].Whole("plan");

    public uint Uplink(Plan plan, Instant at = default) => Radio.Uplink(PackedPlan.Pack(plan), at);

    public IReadOnlyList<Message> Run(Message command) => Radio.Station.Run(command);

    public IReadOnlyList<Message> Status(MessageType structure) => Run(Commands.ReportStatus.With(1, structure.Id!));

    public void WaitUntil(double planS) => Radio.Station.Watch(Epoch.PlusSeconds(planS).SecondsSince(Radio.Now));

    public void Restart() => Node.Restart(Radio.Now);
}
