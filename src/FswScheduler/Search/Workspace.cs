using Fsw.Astro.Arithmetic;
using Fsw.Scheduler.Constraints;
using Fsw.Scheduler.Flow;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Profiles;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Traffic;

namespace Fsw.Scheduler.Search;

/// <summary>
/// The schedule that is being worked on, and the tools that all phases of the search share. All its memory is
/// allocated here. Edits make up a trial, which <see cref="Conclude"/> keeps or undoes as a whole.
/// </summary>
internal sealed class Workspace
{
    // Most downlinks have no use for more time, so they grow into a gap only once in so many times.
    private const int DownlinksGrowOneIn = 4;

    public Workspace(PlanIndex index, SearchProfile profile, RepairScope? scope)
    {
        Index = index;
        Profile = profile;
        LinkCapacity = PlanSize.Of(index.Plan).LinkCapacity;
        Work = new(profile.Work);
        Random = new(index.Plan.Seed);
        Limits = new(index, scope);
        Partners = new(index, Limits);
        Timelines = new(index, LinkCapacity, Work);
        Timing = new(index, Timelines, Limits, Work);
        Openings = new(index, Timelines, Limits, Work);
        Editor = new(index, Timelines, Openings, Timing);
        Flow =
            index.Plan.Model == PlanModel.Traffic
                ? new TrafficFlow(index, Timelines, Work)
                : new PaperFlow(index, Timelines, Limits, Work);

        // These take what they need of the parts above.
        Penalties = new(this);
        Score = new(this);
    }

    public PlanIndex Index { get; }

    public SearchProfile Profile { get; }

    public int LinkCapacity { get; }

    public WorkMeter Work { get; }

    public SeededRandom Random { get; }

    public ChangeLimits Limits { get; }

    public Partners Partners { get; }

    public Timelines Timelines { get; }

    public SlotTiming Timing { get; }

    public Openings Openings { get; }

    public Editor Editor { get; }

    public FlowModel Flow { get; }

    public PenaltySet Penalties { get; }

    public IncrementalScore Score { get; }

    /// <summary>Lets links grow into the time that a move has freed.</summary>
    public bool CloseGaps()
    {
        bool newestFirst = Random.Coin();
        bool downlinksToo = Random.OneIn(DownlinksGrowOneIn);
        return Editor.CloseGaps(newestFirst, downlinksToo);
    }

    /// <summary>Ends a trial. It stands if its edits worked and it gains at least so much.</summary>
    public bool Conclude(bool edited, double minGainMbit = double.NegativeInfinity)
    {
        Editor.ClearNotes();
        if (edited)
            return Score.Settle(minGainMbit);

        Timelines.Rollback();
        return false;
    }

    /// <summary>
    /// A whole trial that ends a link early, or drops it if it would carry nothing or be too short, whatever that
    /// costs.
    /// </summary>
    public bool CutShort(int link, int endS)
    {
        ref readonly var slot = ref Timelines[link];
        bool edited;
        if (endS > slot.DataStartS && endS - slot.StartS >= Index.Plan.MinLinkS)
            edited = Editor.Stretch(link, slot.StartS, endS);
        else
            edited = Editor.Remove(link);
        return Conclude(edited);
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

            var tx = Index.TerminalIdOf(slot.TxTerminal);
            var rx = Index.TerminalIdOf(slot.RxTerminal);
            links[count] = new(tx, rx, slot.StartS, slot.EndS);
            count++;
        }

        return count;
    }
}
