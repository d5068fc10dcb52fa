using Fsw.Scheduler.Plans;
using Fsw.Solvers.Graph;
using Fsw.Solvers.Programs;

namespace Fsw.Solvers.Milp;

/// <summary>The time that an edge has for data, in seconds.</summary>
/// <param name="AfterSearch">With the search taken off, if a link starts in it. A search longer than the edge makes it negative.</param>
/// <param name="Slew">What the slew takes off as well, as a negative term.</param>
internal sealed record EffectiveTime(Edge Edge, Term[] AfterSearch, Term[] Slew)
{
    public IEnumerable<Term> All => AfterSearch.Concat(Slew);
}

/// <summary>The paper's choice of each edge, with its terminal and retargeting constraints.</summary>
internal sealed class EdgeVariables
{
    // Shorter slews, such as between two orbiters of a far planet, are not worth a constraint each.
    private const double LeastSlewS = 1;

    private readonly LinearProgram _program;
    private readonly Dictionary<Edge, int> _chosen = [];
    private readonly ILookup<(int Terminal, int Slot), Edge> _atTerminal;
    private readonly bool _lockedAtStart;
    private readonly List<Term[]> _slewCaps = [];

    public EdgeVariables(LinearProgram program, Neighbourhood part, IReadOnlySet<Edge> hint, bool lockedAtStart)
    {
        (_program, _lockedAtStart) = (program, lockedAtStart);
        One = program.Add(1, 1, hint: 1);
        foreach (var edge in part.Free)
            _chosen[edge] = program.Add(0, 1, isWhole: true, hint: hint.Contains(edge) ? 1 : 0);
        var freeAtTerminal = ByTerminal(part.Free);
        foreach (var edges in freeAtTerminal.Where(edges => edges.Count() > 1))
            program.AtMost(1, edges.Select(edge => new Term(_chosen[edge], 1)));
        foreach (var edge in part.Kept)
            _chosen[edge] = One;
        _atTerminal = ByTerminal(_chosen.Keys);

        // A kept edge's time can change too, if what comes before it does.
        var following = part.Kept.Where(edge =>
            freeAtTerminal.Contains((edge.Tx.Number, edge.Slot - 1))
            || freeAtTerminal.Contains((edge.Rx.Number, edge.Slot - 1))
        );
        Times = [.. part.Free.Concat(following).Select(edge => new EffectiveTime(edge, AfterSearch(edge), Slew(edge)))];
    }

    /// <summary>A variable that is always 1.</summary>
    public int One { get; }

    public IReadOnlyList<EffectiveTime> Times { get; }

    /// <summary>Forbids a source to claim a slew that it does not make, by which it could seem to take less than it does.</summary>
    public void CapSlews()
    {
        foreach (var cap in _slewCaps)
            _program.AtMost(0, cap);
    }

    public HashSet<Edge> ChosenIn(double[] values) =>
        [.. _chosen.Where(edge => values[edge.Value] > 0.5).Select(edge => edge.Key)];

    private static ILookup<(int Terminal, int Slot), Edge> ByTerminal(IEnumerable<Edge> edges) =>
        edges
            .SelectMany(edge => new[] { (edge.Tx, edge), (edge.Rx, edge) })
            .ToLookup(end => (end.Item1.Number, end.edge.Slot), end => end.edge);

    private Term[] AfterSearch(Edge edge)
    {
        int chosen = _chosen[edge];
        double searchS = edge.StartS == 0 && _lockedAtStart ? 0 : edge.Opening.AcquisitionS;
        Term fresh = new(chosen, edge.DurationS - searchS);
        return edge.Previous is not null && _chosen.TryGetValue(edge.Previous, out int before)
            ? [fresh, new(Both(chosen, before), searchS)]
            : [fresh];
    }

    private int Both(int a, int b)
    {
        if (a == One || b == One)
            return a == One ? b : a;
        int both = _program.Add(0, 1, hint: _program.Variables[a].Hint * _program.Variables[b].Hint);
        _program.AtMost(0, [new(both, 1), new(a, -1)]);
        _program.AtMost(0, [new(both, 1), new(b, -1)]);
        _program.AtMost(1, [new(a, 1), new(b, 1), new(both, -1)]);
        return both;
    }

    /// <summary>The slower terminal's slew from its edge in the slot before. A big-M lifts it from an edge that is not chosen.</summary>
    private Term[] Slew(Edge edge)
    {
        Term[][] ends = [.. new[] { SlewsS(edge, edge.Tx), SlewsS(edge, edge.Rx) }.Where(slews => slews.Length > 0)];
        if (ends.Length == 0)
            return [];
        int chosen = _chosen[edge];
        int slewS = _program.Add(
            0,
            ends.Max(slews => slews.Max(slew => slew.Factor)),
            hint: _program.Variables[chosen].Hint * ends.Max(_program.HintOf)
        );
        foreach (var slews in ends)
        {
            double longestS = slews.Max(slew => slew.Factor);
            _program.AtMost(longestS, [.. slews, new(chosen, longestS), new(slewS, -1)]);
        }

        if (edge.Tx.Node.Role == NodeRole.Source)
        {
            _slewCaps.Add([new(slewS, 1), new(chosen, -_program.Variables[slewS].Most)]);
            _slewCaps.Add([new(slewS, 1), .. ends.SelectMany(slews => slews).Times(-1)]);
        }

        return [new(slewS, -1)];
    }

    private Term[] SlewsS(Edge edge, Terminal terminal) =>
        [
            .. _atTerminal[(terminal.Number, edge.Slot - 1)]
                .Where(before => before != edge.Previous)
                .Select(before => new Term(
                    _chosen[before],
                    Math.Floor(
                        edge.SlewS(terminal, before.SightFrom(terminal)) - Math.Max(0, edge.PauseS(terminal, before))
                    )
                ))
                .Where(slew => slew.Factor >= LeastSlewS),
        ];
}
