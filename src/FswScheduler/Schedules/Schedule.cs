using System.Buffers.Binary;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Retargeting;

namespace Fsw.Scheduler.Schedules;

/// <summary>Links that are known to keep every rule of their plan, with their retargeting times.</summary>
public sealed class Schedule
{
    /// <exception cref="InvalidDataException">The links break a rule. The message names the first.</exception>
    public Schedule(PlanIndex index, IEnumerable<Link> links)
    {
        Index = index;
        var timed = LinkTiming.Time(index, links);
        int carried = index.Plan.CarriedLinks.Count;
        CarriedLinks = timed[..carried];
        Links = timed[carried..];
    }

    public PlanIndex Index { get; }

    public Plan Plan => Index.Plan;

    /// <summary>In order of start.</summary>
    public IReadOnlyList<TimedLink> Links { get; }

    /// <summary>The links from before the plan's start.</summary>
    public IReadOnlyList<TimedLink> CarriedLinks { get; }

    /// <summary>The wrap on which one of a link's terminals flies it, or null where the plan leaves that to the terminal.</summary>
    public int? CentreAzimuthDeg(TimedLink timed, TerminalId terminal) =>
        Plan.HasTrajectories
            ? Index.Reach.CentreAzimuthDeg(
                Index.Windows[timed.Window].Pair,
                Index.TerminalIndex(terminal, timed.Link),
                timed.Link.StartS + timed.ShiftAt(terminal.Node)
            )
            : null;

    /// <summary>A link that starts before a time, as a plan that starts at that time carries it.</summary>
    public CarriedLink Carry(TimedLink timed, int cutS)
    {
        var link = timed.Link;
        int endS = Math.Min(link.EndS, cutS);
        var carried = new CarriedLink(
            link with
            {
                StartS = Math.Max(link.StartS - cutS, -PlanLimits.HorizonS),
                EndS = endS - cutS,
            },
            Math.Clamp(timed.AcquiredS - cutS, -PlanLimits.HorizonS, PlanLimits.HorizonS),
            timed.RangeS,
            timed.LineOfSight
        );
        return Index.Slews is not GimbalSlews gimbals
            ? carried
            : carried with
            {
                TxAngles = gimbals.AnglesAtEnd(Index.TerminalIndex(link.Tx, link), timed.Window, endS),
                RxAngles = gimbals.AnglesAtEnd(Index.TerminalIndex(link.Rx, link), timed.Window, endS + timed.ShiftS),
            };
    }

    /// <exception cref="InvalidDataException">The plan carries the digest of another schedule.</exception>
    public void CheckDigest()
    {
        if (Plan.ExpectedDigest is { } expected && expected != Digest())
        {
            throw new InvalidDataException(
                $"the schedule's digest is {Digest():x16}, and the ground computed {expected:x16}; pack the plan with the fsw of this release"
            );
        }
    }

    /// <summary>64-bit FNV-1a over the links. Nodes compare it to see that they computed the same schedule.</summary>
    public ulong Digest()
    {
        ulong hash = 0xCBF29CE484222325;
        Span<byte> bytes = stackalloc byte[sizeof(long)];
        foreach (var timed in Links)
        {
            var (tx, rx, startS, endS) = timed.Link;
            foreach (long field in (ReadOnlySpan<long>)[tx.Node, tx.Index, rx.Node, rx.Index, startS, endS])
            {
                BinaryPrimitives.WriteInt64BigEndian(bytes, field);
                foreach (byte octet in bytes)
                    hash = (hash ^ octet) * 0x100000001B3;
            }
        }

        return hash;
    }
}
