using Fsw.Scheduler.Plans;
using Fsw.Solvers.Graph;
using Fsw.Solvers.Programs;

namespace Fsw.Solvers.Milp;

/// <summary>The time that an edge has for data, in seconds.</summary>
/// <param name="AfterSearch">
/// With the search taken off, if a link starts in it. A search longer than the edge makes it negative.
/// </param>
/// <param name="Slew">What the slew takes off as well, as a negative term.</param>
internal sealed record EffectiveTime(Edge Edge, Term[] AfterSearch, Term[] Slew)
{
    public IEnumerable<Term> All => AfterSearch.Concat(Slew);
}

/// <summary>The paper's choice of each edge, with its terminal and retargeting constraints.</summary>
internal sealed class EdgeVariables
{
    // Shorter slews, such as between two orbiters of a far planet, are not worth a constraint each.
    private const double MinSlewS = 1;

    private readonly LinearProgram _program;
    private readonly bool _lockedAtStart;

    // The variable that is 1 if an edge is chosen. For a kept edge it is One.
    private readonly Dictionary<Edge, int> _chosen = [];
    private readonly ILookup<Vertex, Edge> _edgesAtVertex;
    private readonly List<EffectiveTime> _times = [];

    // The rows that CapSlews adds, if it is called.
    private readonly List<Term[]> _slewCaps = [];

    public EdgeVariables(LinearProgram program, Neighbourhood part, IReadOnlySet<Edge> hint, bool lockedAtStart)
    {
        _program = program;
        _lockedAtStart = lockedAtStart;
        One = program.AddVariable(1, 1, hint: 1);
        foreach (var edge in part.Free)
            _chosen[edge] = program.AddVariable(0, 1, isInteger: true, hint: hint.Contains(edge) ? 1 : 0);
        foreach (var edge in part.Kept)
            _chosen[edge] = One;
        _edgesAtVertex = ByVertex(_chosen.Keys);

        var freeAtVertex = ByVertex(part.Free);
        foreach (var rivals in freeAtVertex.Where(edges => edges.Count() > 1))
            program.RequireAtMost(1, rivals.Select(edge => new Term(_chosen[edge], 1)));

        // A kept edge's time can change too, if what comes before it does.
        var keptAfterFree = part.Kept.Where(edge =>
            freeAtVertex.Contains(edge.TxVertex.InSlotBefore) || freeAtVertex.Contains(edge.RxVertex.InSlotBefore)
        );
        foreach (var edge in part.Free.Concat(keptAfterFree))
        {
            Term[] afterSearch = AddTimeAfterSearch(edge);
            Term[] slew = AddSlew(edge);
            _times.Add(new(edge, afterSearch, slew));
        }
    }

    /// <summary>A variable that is always 1.</summary>
    public int One { get; }

    /// <summary>Of every edge whose time the model can change.</summary>
    public IReadOnlyList<EffectiveTime> Times => _times;

    /// <summary>
    /// Forbids a source to claim a slew that it does not make, by which it could seem to take less than it does.
    /// </summary>
    public void CapSlews()
    {
        foreach (var cap in _slewCaps)
            _program.RequireAtMost(0, cap);
    }

    public HashSet<Edge> ChosenIn(double[] values) =>
        [.. _chosen.Keys.Where(edge => LinearProgram.IsSet(values[_chosen[edge]]))];

    private static ILookup<Vertex, Edge> ByVertex(IEnumerable<Edge> edges) =>
        edges.ByEitherEnd(edge => edge.TxVertex, edge => edge.RxVertex);

    private static double LongestS(Term[] slews) => slews.Max(slew => slew.Coefficient);

    /// <summary>An edge pays for a search, and gets that time back if its link goes on from the slot before.</summary>
    private Term[] AddTimeAfterSearch(Edge edge)
    {
        int chosen = _chosen[edge];
        bool startsLocked = edge.StartS == 0 && _lockedAtStart;
        double searchS = startsLocked ? 0 : edge.Opening.AcquisitionS;
        Term asNewLink = new(chosen, edge.DurationS - searchS);
        if (edge.Previous is null || !_chosen.TryGetValue(edge.Previous, out int previousChosen))
            return [asNewLink];

        int continues = AddConjunction(chosen, previousChosen);
        return [asNewLink, new(continues, searchS)];
    }

    /// <summary>A variable that is 1 just when two others both are.</summary>
    private int AddConjunction(int a, int b)
    {
        if (a == One)
            return b;
        if (b == One)
            return a;
        int both = _program.AddVariable(0, 1, hint: _program.HintOf(a) * _program.HintOf(b));
        _program.RequireAtMost(0, [new(both, 1), new(a, -1)]);
        _program.RequireAtMost(0, [new(both, 1), new(b, -1)]);
        _program.RequireAtMost(1, [new(a, 1), new(b, 1), new(both, -1)]);
        return both;
    }

    /// <summary>The slower terminal's slew from its edge in the slot before.</summary>
    private Term[] AddSlew(Edge edge)
    {
        Term[][] ofBothEnds = [SlewsTo(edge, edge.Tx), SlewsTo(edge, edge.Rx)];
        Term[][] ofSlewingEnds = [.. ofBothEnds.Where(slews => slews.Length > 0)];
        if (ofSlewingEnds.Length == 0)
            return [];

        int chosen = _chosen[edge];
        double maxSlewS = ofSlewingEnds.Max(LongestS);
        double hintS = _program.HintOf(chosen) * ofSlewingEnds.Max(slews => _program.HintOf(slews));
        int slewS = _program.AddVariable(0, maxSlewS, hint: hintS);
        foreach (var slews in ofSlewingEnds)
        {
            // slewS >= this end's slew - bigM * (1 - chosen), so that an edge that is not chosen has none.
            double bigMS = LongestS(slews);
            _program.RequireAtMost(bigMS, [.. slews, new(chosen, bigMS), new(slewS, -1)]);
        }

        if (edge.Tx.Node.Role == NodeRole.Source)
        {
            var slewsOfBothEnds = ofSlewingEnds.SelectMany(slews => slews);
            _slewCaps.Add([new(slewS, 1), new(chosen, -maxSlewS)]);
            _slewCaps.Add([new(slewS, 1), .. slewsOfBothEnds.Times(-1)]);
        }

        return [new(slewS, -1)];
    }

    /// <summary>For each edge that a terminal may come from, the seconds of slew that fall in this one.</summary>
    private Term[] SlewsTo(Edge edge, Terminal terminal)
    {
        List<Term> slews = [];
        foreach (var before in _edgesAtVertex[new(terminal.Number, edge.Slot - 1)])
        {
            if (before == edge.Previous)
                continue;
            double wholeSlewS = edge.SlewS(terminal, before.SightFrom(terminal));
            int idleS = Math.Max(0, edge.PauseS(terminal, before));
            double slewS = Math.Floor(wholeSlewS - idleS);
            if (slewS >= MinSlewS)
                slews.Add(new(_chosen[before], slewS));
        }

        return [.. slews];
    }
}
