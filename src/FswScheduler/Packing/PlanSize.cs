using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Retargeting;

namespace Fsw.Scheduler.Packing;

/// <summary>The counts that a packed plan states in its header. All memory for the plan is sized from them.</summary>
/// <param name="ListedItems">
/// Pins, outages, passes, rate limits, carried links and the starting schedule, together.
/// </param>
/// <param name="EphemerisStates">An orbit or a site counts as one.</param>
public readonly record struct PlanSize(
    int Nodes,
    int Terminals,
    int Windows,
    int ListedItems,
    int HorizonS,
    int EphemerisStates
)
{
    private const long BaseLinkCapacity = 256;
    private const long LinksPerListedItem = 2;
    private const int WindowsPerLink = 2;
    private const int TerminalSPerLink = 3600;
    private const int TerminalSPerTrafficLink = 1200;
    private const long StepsPerLink = 6;
    private const long StepsPerGivenItem = 4;
    private const int MaxLinkCapacity = 1 << 21;
    private const double BytesPerMib = 1 << 20;

    private static readonly ItemBytes HeapBytes = new(
        Base: 64 * 1024,
        Node: 1024,
        Window: 320,
        Listed: 1024,
        GroundLink: 3072,
        State: 128,
        Term: 64
    );
    private static readonly ItemBytes BodyBytes = new(
        Base: 1024,
        Node: 1024,
        Window: 48,
        Listed: 128,
        GroundLink: 64,
        State: 96,
        Term: 28
    );

    // What the traffic model adds to the plan itself. What its search takes is not in these.
    private static readonly TrafficBytes TrafficHeapBytes = new(Window: 32, Burst: 1536, Part: 128, Step: 64);
    private static readonly TrafficBytes TrafficBodyBytes = new(Window: 18, Burst: 48, Part: 24, Step: 16);

    /// <summary>
    /// The links of the ground's schedule. They take memory, but must not change what the search can do.
    /// </summary>
    internal int GroundLinks { get; init; }

    /// <summary>Of all fitted curves together, with an allowance for each piece.</summary>
    internal int FittedTerms { get; init; }

    /// <summary>Whether the plan is of the traffic model.</summary>
    internal bool IsTraffic { get; init; }

    internal int Bursts { get; init; }

    /// <summary>Of all bursts together.</summary>
    internal int BurstParts { get; init; }

    /// <summary>Of all nodes together.</summary>
    internal int ProductionSteps { get; init; }

    /// <summary>
    /// The most links that a search makes: one for every second window, and one for each hour of a terminal, or three
    /// under the traffic model.
    /// </summary>
    public int LinkCapacity
    {
        get
        {
            long byLists = LinksPerListedItem * ListedItems;
            long byTime = (long)Terminals * HorizonS / (IsTraffic ? TerminalSPerTrafficLink : TerminalSPerLink);
            return (int)Math.Min(MaxLinkCapacity, BaseLinkCapacity + byLists + (Windows / WindowsPerLink) + byTime);
        }
    }

    /// <summary>The most steps, over all nodes, in which the traffic search follows their stores.</summary>
    internal int StepCapacity
    {
        get
        {
            long givenItems = (long)Windows + ListedItems + BurstParts + ProductionSteps;
            return IsTraffic ? (int)((StepsPerLink * LinkCapacity) + (StepsPerGivenItem * givenItems)) : 0;
        }
    }

    /// <summary>An upper estimate of the heap that it takes to unpack and schedule the plan.</summary>
    public long MemoryBytes
    {
        get
        {
            const long BytesPerTerminal = 512;
            const long BytesPerLinkSlot = 480;
            long searchBytes = (Terminals * BytesPerTerminal) + (LinkCapacity * BytesPerLinkSlot);
            long positionBytes =
                EphemerisStates > 0 ? PositionTable.Bytes(Nodes, HorizonS, isFitted: FittedTerms > 0) : 0;
            return Total(HeapBytes) + Total(TrafficHeapBytes) + searchBytes + TrafficSearchBytes + positionBytes;
        }
    }

    /// <summary>More than the body of any plan with these counts takes before compression.</summary>
    internal long MaxBodyBytes => Total(BodyBytes) + Total(TrafficBodyBytes);

    /// <summary>A step has a lane for each terminal of the largest node, and a burst two traces.</summary>
    private long TrafficSearchBytes
    {
        get
        {
            const long BaseBytes = 128 * 1024;
            const long BytesPerStep = 164;
            const long BytesPerLane = 16;
            const long BytesPerBurst = 13 * 1024;
            long lanes = Math.Clamp(Terminals - Nodes + 1, 1, PlanLimits.TerminalsPerNode);
            long stepBytes = StepCapacity * (BytesPerStep + (lanes * BytesPerLane));
            return IsTraffic ? BaseBytes + stepBytes + (Bursts * BytesPerBurst) : 0;
        }
    }

    public static PlanSize Of(Plan plan)
    {
        int listedLinks = plan.Pins.Count + plan.CarriedLinks.Count + plan.StartingSchedule.Count;

        // A plan that has not been checked yet may give a node any number of terminals.
        long terminals = plan.Nodes.Sum(node => (long)node.Terminals);
        long productionSteps = plan.Nodes.Sum(node => (long)(node.Production?.Count ?? 0));
        return new()
        {
            Nodes = plan.Nodes.Count,
            Terminals = int.CreateSaturating(terminals),
            Windows = plan.Windows.Count,
            ListedItems = listedLinks + plan.Outages.Count + plan.Passes.Count + plan.RateLimits.Count,
            HorizonS = plan.HorizonS,
            EphemerisStates = plan.Nodes.Sum(node => node.Trajectory?.StateCount ?? 0),
            GroundLinks = plan.GroundLinks?.Count ?? 0,
            FittedTerms = SkyCodec.CountTerms(plan),
            IsTraffic = plan.Model == PlanModel.Traffic,
            Bursts = plan.Bursts.Count,
            BurstParts = plan.Bursts.Sum(burst => burst.Parts.Count),
            ProductionSteps = int.CreateSaturating(productionSteps),
        };
    }

    internal void Check(long memoryBudgetBytes)
    {
        Within("nodes", Nodes, PlanLimits.Nodes);
        Within("terminals", Terminals, PlanLimits.Nodes * PlanLimits.TerminalsPerNode);
        Within("windows", Windows, PlanLimits.Windows);
        Within("pins, outages, passes, rate limits and listed links", ListedItems, PlanLimits.ListedItems);
        Within("links from the ground", GroundLinks, PlanLimits.GroundLinks);
        Within("ephemeris states", EphemerisStates, PlanLimits.EphemerisStates);
        Within("terms of fitted orbits", FittedTerms, PlanLimits.FittedTerms);
        Within("bursts", Bursts, PlanLimits.Bursts);
        Within("parts of bursts", BurstParts, PlanLimits.BurstParts);
        Within("steps of production", ProductionSteps, PlanLimits.ProductionSteps);
        Within("seconds to the horizon", HorizonS, PlanLimits.HorizonS);
        if (MemoryBytes <= memoryBudgetBytes)
            return;

        double neededMib = MemoryBytes / BytesPerMib;
        double budgetMib = memoryBudgetBytes / BytesPerMib;
        throw new InvalidDataException($"the plan needs {neededMib:0.0} MiB of memory, budget {budgetMib:0.0} MiB");
    }

    private static void Within(string what, int count, int limit)
    {
        if (count < 0 || count > limit)
            throw new InvalidDataException($"{count:N0} {what}, limit {limit:N0}");
    }

    private long Total(ItemBytes bytes) =>
        bytes.Base
        + (bytes.Node * Nodes)
        + (bytes.Window * Windows)
        + (bytes.Listed * ListedItems)
        + (bytes.GroundLink * GroundLinks)
        + (bytes.State * EphemerisStates)
        + (bytes.Term * FittedTerms);

    private long Total(TrafficBytes bytes) =>
        (IsTraffic ? bytes.Window * Windows : 0)
        + (bytes.Burst * Bursts)
        + (bytes.Part * BurstParts)
        + (bytes.Step * ProductionSteps);

    /// <summary>What a plan takes in any case, and for each of its items.</summary>
    private sealed record ItemBytes(
        long Base,
        long Node,
        long Window,
        long Listed,
        long GroundLink,
        long State,
        long Term
    );

    private sealed record TrafficBytes(long Window, long Burst, long Part, long Step);
}
