using Fsw.Astro.Arithmetic;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Search;

namespace Fsw.Scheduler.Moves;

/// <summary>
/// The moves that let a terminal take turns between sources and downlinks. Each lays a link over whatever is there,
/// also in the middle of another, which it splits. The other moves put links only against an edge.
/// </summary>
internal sealed class InterleavingMoves(Workspace space, MoveSampler sampler)
{
    // Once in so many times, the terminal that breaks off a downlink is the station's, and not the relay's.
    private const int InterruptsStationOneIn = 3;

    private readonly PlanIndex _index = space.Index;
    private readonly Timelines _timelines = space.Timelines;
    private readonly SeededRandom _random = space.Random;

    /// <summary>A relay breaks off a source's link for a downlink, and takes the source up again after it.</summary>
    public bool InterruptSource()
    {
        int link = sampler.Link(downlink: false);
        if (link < 0 || _timelines[link].Hop != Hop.SourceToRelay)
            return false;

        ref readonly var slot = ref _timelines[link];
        int startS = slot.Ends[LinkSlot.Rx].FromS + _random.Below(slot.LengthS);
        double volumeMbit = sampler.Seconds(slot.LengthS) * slot.RateMbps;
        return LayDownlink(slot.RxTerminal, startS, volumeMbit);
    }

    /// <summary>A source takes the head, the middle or the tail of a downlink's time on one of its terminals.</summary>
    public bool InterruptDownlink()
    {
        int link = sampler.Link(downlink: true);
        if (link < 0)
            return false;

        ref readonly var slot = ref _timelines[link];
        bool atStation = _random.OneIn(InterruptsStationOneIn);
        ref readonly var end = ref slot.Ends[atStation ? LinkSlot.Rx : LinkSlot.Tx];
        bool keepsHead = _random.Coin();
        bool keepsTail = true;
        if (keepsHead)
            keepsTail = _random.Coin();
        int headS = keepsHead ? DrawPartS(slot) : 0;
        int tailS = keepsTail ? DrawPartS(slot) : 0;
        if (slot.LengthS - headS - tailS <= space.Partners.TypicalAcquisitionS)
            return false;

        var request = new PartnerRequest(end.Terminal, LinkSlot.Rx, end.FromS + headS, end.ToS - tailS)
        {
            MayDisplace = true,
        };
        return space.Editor.Place(sampler.Partner(request)) >= 0;
    }

    /// <summary>
    /// A source sends a relay a load that fits its buffer, and the relay sends it down. Neither link gains alone.
    /// </summary>
    public bool AddLoad()
    {
        int pair = sampler.OneOf(space.Partners.SourcePairs);
        if (pair < 0)
            return false;

        ref readonly var nodes = ref _index.Pairs[pair];
        var receiver = _index.Nodes[nodes.RxNode];
        if (receiver.Role != NodeRole.Relay)
            return false;

        int windowNumber = nodes.FirstWindow + _random.Below(nodes.WindowCount);
        ref readonly var window = ref _index.Windows[windowNumber];
        int tx = sampler.TerminalOf(nodes.TxNode);
        int rx = sampler.TerminalOf(nodes.RxNode);
        int startS = DrawStartS(tx, rx, window);

        // A link's length is rounded up to a second, and the load must still fit.
        double fillingS = (receiver.BufferTbit * Plan.MbitPerTbit / nodes.RateMbps) - 1;
        double effectiveS = Math.Min(sampler.Seconds(window.RunLengthS), fillingS);
        int link = Lay(pair, tx, rx, startS, effectiveS);
        if (link < 0)
            return false;

        ref readonly var slot = ref _timelines[link];
        double loadMbit = (slot.EndS - slot.DataStartS) * slot.RateMbps;
        return LayDownlink(rx, slot.Ends[LinkSlot.Rx].ToS, loadMbit);
    }

    /// <summary>The length of a part of a link that is long enough to carry data.</summary>
    private int DrawPartS(in LinkSlot slot) => (int)slot.AcquisitionS + sampler.Seconds(slot.LengthS / 2);

    private int DrawStartS(int tx, int rx, in WindowSpan window)
    {
        bool startsAtEdge = _random.Coin();
        if (startsAtEdge)
            return sampler.EdgeNear(tx, rx, window);
        return window.RunStartS + _random.Below(window.RunLengthS);
    }

    private bool LayDownlink(int tx, int startS, double volumeMbit)
    {
        int pair = sampler.OneOf(space.Partners.Sending(_index.NodeOfTerminal[tx]));
        if (pair < 0)
            return false;

        ref readonly var nodes = ref _index.Pairs[pair];
        int rx = sampler.TerminalOf(nodes.RxNode);
        double effectiveS = Math.Min(volumeMbit / nodes.RateMbps, _index.Plan.HorizonS);
        return Lay(pair, tx, rx, startS, effectiveS) >= 0;
    }

    /// <summary>Makes a link that carries data so long after its slews, as far as it can. Gives it, or -1.</summary>
    private int Lay(int pair, int tx, int rx, int startS, double effectiveS)
    {
        int lengthS = (int)Math.Ceiling(effectiveS + _index.Pairs[pair].AcquisitionS);
        int link = space.Editor.Place(space.Openings.InView(pair, tx, rx, startS, startS + lengthS));
        if (link < 0)
            return -1;
        if (!space.Timing.Retime(link))
            return -1;

        ref readonly var slot = ref _timelines[link];
        int missingS = (int)Math.Ceiling(effectiveS - slot.EffectiveS);
        if (missingS <= 0 || slot.IsAtLimit(atEnd: true))
            return link;

        bool isLengthened = space.Editor.Lengthen(link, missingS, atEnd: true);
        return isLengthened ? link : -1;
    }
}
