namespace Fsw.Scheduler.Plans;

/// <summary>A time on a terminal's own clock in which it can hold a link with some partner.</summary>
internal readonly record struct ReachSpan(int StartS, int EndS, int CentreAzimuthDeg);

/// <summary>For each terminal of each pair, its passes less its outages, in time order.</summary>
internal sealed class ReachTable
{
    private static readonly ReachSpan[] Always = [new(-PlanLimits.HorizonS, 3 * PlanLimits.HorizonS, 0)];

    private readonly PlanIndex _index;
    private readonly int[] _firstOfPair = [];
    private readonly ReachSpan[][] _spans = [];

    public ReachTable(PlanIndex index)
    {
        _index = index;
        IsRestricted = index.Plan.HasTrajectories || index.Plan.Outages.Count > 0;
        if (!IsRestricted)
            return;
        var passes = index.Plan.Passes.ToLookup(pass =>
            (Terminal: index.TerminalIndex(pass.Terminal, pass), pass.Partner)
        );
        Dictionary<(int Terminal, long Partner), ReachSpan[]> known = [];
        List<ReachSpan[]> spans = [];
        _firstOfPair = new int[index.Pairs.Length];
        for (int pair = 0; pair < index.Pairs.Length; pair++)
        {
            _firstOfPair[pair] = spans.Count;
            var (tx, rx, _, _, _, _) = index.Pairs[pair];
            foreach (var (node, partner) in (ReadOnlySpan<(int, int)>)[(tx, rx), (rx, tx)])
            {
                for (int terminal = index.FirstTerminal[node]; terminal < index.FirstTerminal[node + 1]; terminal++)
                {
                    var key = (
                        terminal,
                        index.Plan.HasTrajectories ? Pass.PartnerKey(index.Nodes[node], index.Nodes[partner]) : 0
                    );
                    if (!known.TryGetValue(key, out var own))
                    {
                        known[key] = own = Without(
                            index.Plan.HasTrajectories ? InOrder(passes[key]) : Always,
                            index.OutagesOfTerminal[terminal]
                        );
                    }

                    spans.Add(own);
                }
            }
        }

        _spans = [.. spans];
    }

    /// <summary>If not, every terminal can always reach every partner.</summary>
    public bool IsRestricted { get; }

    /// <summary>The spans of one of a pair's terminals, from the first that ends after a time.</summary>
    public ReadOnlySpan<ReachSpan> After(int pair, int terminal, int timeS)
    {
        var spans = Of(pair, terminal);
        return spans.AsSpan(FirstEndingAfter(spans, timeS));
    }

    /// <summary>The wrap of the span that holds a time, or else of the last one before it.</summary>
    public int CentreAzimuthDeg(int pair, int terminal, int timeS)
    {
        var spans = Of(pair, terminal);
        int at = FirstEndingAfter(spans, timeS);
        if (at > 0 && (at == spans.Length || spans[at].StartS > timeS))
            at--;
        return spans.Length > 0 ? spans[at].CentreAzimuthDeg : 0;
    }

    private static int FirstEndingAfter(ReachSpan[] spans, int timeS)
    {
        int low = 0;
        for (int high = spans.Length; low < high; )
        {
            int middle = (low + high) >> 1;
            if (spans[middle].EndS > timeS)
                high = middle;
            else
                low = middle + 1;
        }

        return low;
    }

    private static ReachSpan[] InOrder(IEnumerable<Pass> passes)
    {
        Pass[] ordered = [.. passes];
        for (int at = 0; at < ordered.Length; at++)
        {
            // Passes that touched would let a link run on through a change of wrap.
            var pass = ordered[at];
            if (
                pass.StartS >= pass.EndS
                || pass.StartS <= (at > 0 ? ordered[at - 1].EndS : -1)
                || pass.EndS > 2 * PlanLimits.HorizonS
            )
            {
                throw new InvalidDataException($"the {pass} is empty or out of order");
            }
        }

        return Array.ConvertAll(ordered, pass => new ReachSpan(pass.StartS, pass.EndS, pass.CentreAzimuthDeg));
    }

    private static ReachSpan[] Without(ReachSpan[] spans, Outage[] outagesByStart)
    {
        List<ReachSpan> left = [];
        foreach (var span in spans)
        {
            int fromS = span.StartS;
            foreach (var outage in outagesByStart.TakeWhile(outage => outage.StartS < span.EndS))
            {
                if (outage.StartS > fromS)
                    left.Add(span with { StartS = fromS, EndS = outage.StartS });
                fromS = Math.Max(fromS, outage.EndS);
            }

            if (fromS < span.EndS)
                left.Add(span with { StartS = fromS });
        }

        return [.. left];
    }

    private ReachSpan[] Of(int pair, int terminal)
    {
        if (!IsRestricted)
            return Always;
        int tx = _index.Pairs[pair].TxNode,
            node = _index.NodeOfTerminal[terminal];
        return _spans[
            _firstOfPair[pair] + (node == tx ? 0 : _index.Nodes[tx].Terminals) + terminal - _index.FirstTerminal[node]
        ];
    }
}
