using System.Buffers.Binary;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Retargeting;

namespace Fsw.Scheduler.Schedules;

/// <summary>Links that are known to keep every rule of their plan, with their retargeting times.</summary>
public sealed class Schedule
{
    private const ulong FnvOffsetBasis = 0xCBF29CE484222325;
    private const ulong FnvPrime = 0x100000001B3;

    // A search's start is its end less its length, which may fall just short of a whole second.
    internal const double RoundingS = 1e-6;

    /// <exception cref="InvalidDataException">The links break a rule. The message names the first.</exception>
    public Schedule(PlanIndex index, IEnumerable<Link> links)
    {
        Index = index;
        var timed = LinkTiming.Time(index, links);
        int carriedCount = index.Plan.CarriedLinks.Count;
        CarriedLinks = timed[..carriedCount];
        Links = timed[carriedCount..];
    }

    public PlanIndex Index { get; }

    public Plan Plan => Index.Plan;

    /// <summary>In order of start.</summary>
    public IReadOnlyList<TimedLink> Links { get; }

    /// <summary>The links from before the plan's start.</summary>
    public IReadOnlyList<TimedLink> CarriedLinks { get; }

    /// <summary>The cable wrap on which a terminal flies a link, or null where the plan leaves that to it.</summary>
    public int? CentreAzimuthDeg(TimedLink timed, TerminalId terminal)
    {
        if (!Plan.HasTrajectories)
            return null;

        int pair = Index.Windows[timed.Window].Pair;
        int startS = timed.Link.StartS + timed.ShiftAt(terminal.Node);
        return Index.Reach.CentreAzimuthDeg(pair, Index.TerminalIndex(terminal, timed.Link), startS);
    }

    /// <summary>Null for a link that has no beacon.</summary>
    public LinkBeacon? BeaconOf(TimedLink timed)
    {
        var link = timed.Link;
        if (Index.BeaconOf(Index.Windows[timed.Window].Pair) is not { } rule)
            return null;

        int earlyS = rule.EarlyS(timed.ShiftS);
        double startS = timed.SearchStartS - earlyS - rule.SpareS;
        return new(rule.IsAtSender ? link.Tx : link.Rx, startS, link.EndS - earlyS, rule.TakesTerminal);
    }

    /// <summary>From when a link holds one of its terminals, on that one's clock. A beacon may take it early.</summary>
    public int HeldFromS(TimedLink timed, TerminalId terminal)
    {
        int fromS = timed.Link.StartS + timed.ShiftAt(terminal.Node);
        if (!Index.Leads.AreUsed || BeaconOf(timed) is not { TakesTerminal: true } beacon)
            return fromS;
        if (beacon.Terminal != terminal)
            return fromS;

        // A carried link's beacon counts as having left.
        bool isCarried = timed.Link.StartS < 0;
        return (int)Math.Min(fromS, isCarried ? 0 : Math.Floor(beacon.StartS + RoundingS));
    }

    /// <summary>A link that starts before a time, as a plan that starts at that time carries it.</summary>
    public CarriedLink Carry(TimedLink timed, int cutS)
    {
        var link = timed.Link;
        int endS = Math.Min(link.EndS, cutS);
        var moved = link with { StartS = Math.Max(link.StartS - cutS, -PlanLimits.HorizonS), EndS = endS - cutS };
        double acquiredS = Math.Clamp(timed.AcquiredS - cutS, -PlanLimits.HorizonS, PlanLimits.HorizonS);
        var carried = new CarriedLink(moved, acquiredS, timed.RangeS, timed.LineOfSight);
        if (Index.Slews is not GimbalSlews gimbals)
            return carried;

        return carried with
        {
            TxAngles = gimbals.AnglesAtEnd(Index.TerminalIndex(link.Tx, link), timed.Window, endS),
            RxAngles = gimbals.AnglesAtEnd(Index.TerminalIndex(link.Rx, link), timed.Window, endS + timed.ShiftS),
        };
    }

    /// <exception cref="InvalidDataException">The plan carries the digest of another schedule.</exception>
    public void CheckDigest()
    {
        ulong? expected = Plan.ExpectedDigest;
        if (expected is null || expected == Digest())
            return;

        throw new InvalidDataException(
            $"the schedule's digest is {Digest():x16}, and the ground computed {expected:x16}; "
                + "pack the plan with the fsw of this release"
        );
    }

    /// <summary>64-bit FNV-1a over the links. Nodes compare it to see that they computed the same schedule.</summary>
    public ulong Digest() => DigestOf(Links);

    /// <summary>The same over one node's links.</summary>
    public ulong DigestOfNode(long node) => DigestOf(Links.Where(timed => timed.Link.Has(node)));

    private static ulong DigestOf(IEnumerable<TimedLink> links)
    {
        ulong hash = FnvOffsetBasis;
        Span<byte> bytes = stackalloc byte[sizeof(long)];
        foreach (var timed in links)
        {
            var (tx, rx, startS, endS) = timed.Link;
            ReadOnlySpan<long> fields = [tx.Node, tx.Index, rx.Node, rx.Index, startS, endS];
            foreach (long field in fields)
            {
                BinaryPrimitives.WriteInt64BigEndian(bytes, field);
                foreach (byte octet in bytes)
                    hash = (hash ^ octet) * FnvPrime;
            }
        }

        return hash;
    }
}
