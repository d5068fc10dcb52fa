using Fsw.Astro.Arithmetic;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;

namespace Fsw.Scheduler.Search;

/// <summary>The schedule that is being worked on, and the tools that all phases of the search share. All its memory is allocated here.</summary>
internal sealed class Workspace
{
    public Workspace(PlanIndex index, RepairScope? scope)
    {
        Index = index;
        LinkCapacity = PlanSize.Of(index.Plan).LinkCapacity;
        Random = new(index.Plan.Seed);
        Freedom = new(index, scope);
        Partners = new(index, Freedom);
        Timelines = new(index, LinkCapacity, Work);
        Timing = new(index, Timelines, Freedom, Work);
        Sweep = new(index, Timelines, Freedom, Work);
        Openings = new(index, Timelines, Freedom, Work);
        Editor = new(index, Timelines, Openings, Timing);
        Ledger = new(index, Timelines, Timing, Sweep, Partners, Freedom);
    }

    public PlanIndex Index { get; }

    public int LinkCapacity { get; }

    public WorkMeter Work { get; } = new();

    public SeededRandom Random { get; }

    public Freedom Freedom { get; }

    public Partners Partners { get; }

    public Timelines Timelines { get; }

    public SlotTiming Timing { get; }

    public NodeSweep Sweep { get; }

    public Openings Openings { get; }

    public Editor Editor { get; }

    public Ledger Ledger { get; }

    /// <summary>Lets links grow into the time that a move has freed. Downlinks do so only now and then, since most have no use for it.</summary>
    public bool CloseGaps() => Editor.CloseGaps(newestFirst: Random.Coin(), downlinksToo: Random.OneIn(4));

    /// <summary>Ends a trial. It stands if its edits worked and it gains at least so much.</summary>
    public bool Conclude(bool edited, double leastGainMbit = double.NegativeInfinity)
    {
        Editor.Begin();
        if (edited)
            return Ledger.Settle(leastGainMbit);
        Timelines.Rollback();
        return false;
    }

    /// <summary>Copies out the links of this plan, and says how many there are.</summary>
    public int CopyLinks(Span<Link> links)
    {
        int count = 0;
        for (int link = Timelines.FirstLink; link < Timelines.EndLink; link++)
        {
            ref readonly var slot = ref Timelines[link];
            if (slot.Hop == Hop.None || slot.IsCarried)
                continue;
            links[count++] = new(
                Index.TerminalIdOf(slot.Ends[LinkSlot.Tx].Terminal),
                Index.TerminalIdOf(slot.Ends[LinkSlot.Rx].Terminal),
                slot.StartS,
                slot.EndS
            );
        }

        return count;
    }
}
