using Fsw.Scheduler.Plans;

namespace Fsw.Scheduler.Search;

/// <summary>A place for a link: two terminals, and a time on the sender's clock that their windows and their reach allow.</summary>
internal readonly record struct Opening(int TxTerminal, int RxTerminal, int Window, int StartS, int EndS)
{
    public int LengthS => EndS - StartS;
}

/// <summary>Finds where links could go. It changes nothing.</summary>
internal sealed class Openings(PlanIndex index, Timelines timelines, Freedom freedom, WorkMeter work)
{
    private readonly ReachTable _reach = index.Reach;
    private readonly int[] _addsFromS = freedom.AddsFromS;

    /// <summary>The longest part of [start, end) in which a pair can hold a link, whatever links it has now. It may be empty.</summary>
    public Opening InView(int pair, int txTerminal, int rxTerminal, int startS, int endS)
    {
        Opening best = default;
        startS = Math.Max(startS, _addsFromS[pair]);
        int window = index.NextWindow(pair, startS),
            visits = 4;
        for (
            int last = index.Pairs[pair].EndWindow;
            window >= 0 && window < last && index.Windows[window].StartS < endS;
            window++, visits++
        )
        {
            ref readonly var span = ref index.Windows[window];
            int fromS = Math.Max(startS, span.StartS),
                toS = Math.Min(endS, span.RunEndS);
            if (_reach.IsRestricted)
                (fromS, toS) = WithinReach(span, txTerminal, rxTerminal, fromS, toS);
            if (toS - fromS > best.LengthS && fromS < span.EndS)
                best = new(txTerminal, rxTerminal, window, fromS, toS);
        }

        work.Visit(visits);
        return best;
    }

    /// <summary>The longest part of an opening in which both terminals are free. It may be empty.</summary>
    public Opening Free(in Opening opening)
    {
        if (opening.LengthS <= 0)
            return default;
        int shiftS = index.Windows[opening.Window].ShiftS,
            fromS = opening.StartS,
            bestFromS = 0,
            bestToS = 0;
        int tx = timelines.Seek(opening.TxTerminal, fromS),
            rx = timelines.Seek(opening.RxTerminal, fromS + shiftS);
        while (opening.EndS - fromS > bestToS - bestFromS)
        {
            ref readonly var txUse = ref timelines.EndAt(tx);
            ref readonly var rxUse = ref timelines.EndAt(rx);
            int toS = Math.Min(opening.EndS, Math.Min(txUse.FromS, rxUse.FromS - shiftS));
            if (toS - fromS > bestToS - bestFromS)
                (bestFromS, bestToS) = (fromS, toS);
            if (txUse.FromS <= rxUse.FromS - shiftS)
                (fromS, tx) = (Math.Max(fromS, txUse.ToS), txUse.Next);
            else
                (fromS, rx) = (Math.Max(fromS, rxUse.ToS - shiftS), rxUse.Next);
            work.Visit(2);
        }

        return Narrow(opening, bestFromS, bestToS);
    }

    /// <summary>The part of an opening that lies in [start, end). It is empty if its shift would differ.</summary>
    public Opening Narrow(in Opening opening, int startS, int endS)
    {
        (startS, endS) = (Math.Max(startS, opening.StartS), Math.Min(endS, opening.EndS));
        if (startS >= endS)
            return default;
        int window = opening.Window;
        while (index.Windows[window].EndS <= startS)
            window++;
        return index.Windows[window].ShiftS == index.Windows[opening.Window].ShiftS
            ? opening with
            {
                Window = window,
                StartS = startS,
                EndS = endS,
            }
            : default;
    }

    /// <summary>How far a link in an opening could stretch.</summary>
    public (int EarliestS, int LatestS) Reach(in Opening opening)
    {
        ref readonly var span = ref index.Windows[opening.Window];
        int earliestS = Math.Max(span.RunStartS, Math.Min(opening.StartS, _addsFromS[span.Pair]));
        int latestS = opening.EndS < _addsFromS[span.Pair] ? opening.EndS : span.RunEndS;
        if (!_reach.IsRestricted)
            return (earliestS, latestS);
        work.Visit(4);
        ReachSpan tx = _reach.After(span.Pair, opening.TxTerminal, opening.StartS)[0],
            rx = _reach.After(span.Pair, opening.RxTerminal, opening.StartS + span.ShiftS)[0];
        return (
            Math.Max(earliestS, Math.Max(tx.StartS, rx.StartS - span.ShiftS)),
            Math.Min(latestS, Math.Min(tx.EndS, rx.EndS - span.ShiftS))
        );
    }

    // The longest part of [from, to) that starts in the window and that both terminals can hold.
    private (int FromS, int ToS) WithinReach(in WindowSpan window, int txTerminal, int rxTerminal, int fromS, int toS)
    {
        ReadOnlySpan<ReachSpan> tx = _reach.After(window.Pair, txTerminal, fromS),
            rx = _reach.After(window.Pair, rxTerminal, fromS + window.ShiftS);
        (int FromS, int ToS) best = default;
        while (!tx.IsEmpty && !rx.IsEmpty)
        {
            work.Visit(4);
            int startS = Math.Max(fromS, Math.Max(tx[0].StartS, rx[0].StartS - window.ShiftS));
            int endS = Math.Min(toS, Math.Min(tx[0].EndS, rx[0].EndS - window.ShiftS));
            if (startS >= Math.Min(toS, window.EndS))
                break;
            if (endS - startS > best.ToS - best.FromS)
                best = (startS, endS);
            if (tx[0].EndS <= rx[0].EndS - window.ShiftS)
                tx = tx[1..];
            else
                rx = rx[1..];
        }

        return best;
    }
}
