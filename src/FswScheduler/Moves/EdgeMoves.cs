using Fsw.Astro.Arithmetic;
using Fsw.Scheduler.Search;

namespace Fsw.Scheduler.Moves;

/// <summary>The moves that change only when one link is.</summary>
internal sealed class EdgeMoves(Workspace space, MoveSampler sampler)
{
    // Once in so many times, an edge moves by just what the link's sender needs, and not at random.
    private const int AimsOneIn = 4;

    private readonly Timelines _timelines = space.Timelines;
    private readonly SeededRandom _random = space.Random;

    /// <summary>A link gets longer or shorter at one edge.</summary>
    public bool ShiftEdge()
    {
        int link = sampler.Link();
        if (link < 0)
            return false;

        ref readonly var slot = ref _timelines[link];
        int growS = 0;
        bool aims = _random.OneIn(AimsOneIn);
        if (aims)
            growS = WantedGrowthS(slot);
        if (growS == 0)
        {
            int sizeS = sampler.Seconds(slot.LatestS - slot.EarliestS);
            growS = sizeS * sampler.Sign();
        }

        bool atEnd = _random.Coin();
        return space.Editor.Lengthen(link, growS, atEnd);
    }

    /// <summary>A link moves by up to about half its length.</summary>
    public bool Slide()
    {
        bool downlink = _random.Coin();
        int link = sampler.Link(downlink);
        if (link < 0)
            return false;

        ref readonly var slot = ref _timelines[link];
        int sizeS = sampler.Seconds(slot.LengthS / 2);
        bool later = _random.Coin();
        int byS = later ? Math.Min(sizeS, slot.LatestS - slot.EndS) : Math.Max(-sizeS, slot.EarliestS - slot.StartS);
        return space.Editor.Stretch(link, slot.StartS + byS, slot.EndS + byS);
    }

    /// <summary>How much longer a link would have to be, to meet its sender's need exactly.</summary>
    private int WantedGrowthS(in LinkSlot slot)
    {
        double wantedS;
        if (slot.Hop == Hop.Downlink)
            wantedS = space.Flow.UndeliveredMbit(slot.TxNode) / slot.RateMbps;
        else
            wantedS = space.Penalties.WantedGrowthS(slot);

        int horizonS = space.Index.Plan.HorizonS;
        return (int)Math.Ceiling(Math.Clamp(wantedS, -horizonS, horizonS));
    }
}
