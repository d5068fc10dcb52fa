namespace Fsw.Ground.Sky.Tables;

/// <summary>Tells an operator where a table jumps or is in doubt, in a few lines however long it is.</summary>
internal sealed class TableNotes
{
    private const int MaxLinesOfAKind = 3;
    private const double MetresPerKm = 1000;

    // A doubt is worth telling from 10 m on, and from more where the object is far from its centre.
    private const double MinDoubtKm = 0.01;
    private const double MinDoubtRad = 2e-7;
    private const double AlwaysToldKm = 1;

    private readonly List<string> _coasts = [];
    private readonly List<Finding> _jumps = [];
    private readonly List<Finding> _burns = [];
    private readonly List<Finding> _doubts = [];

    public static string Distance(double km) => km < 1 ? $"{km * MetresPerKm:0} m" : $"{km:0.0} km";

    /// <summary>To the second. A whole second that rounding has put just below itself stays that second.</summary>
    public static string Shown(Moment time) => (time + 1e-5).ToString();

    public void AddCoast(Moment from, Moment to)
    {
        if (to - from >= 1)
            _coasts.Add($"it has no states from {Shown(from)} to {Shown(to)}, and is taken to coast");
    }

    public void AddSeam(Moment time, double jumpKm)
    {
        if (jumpKm > MinDoubtKm)
            _jumps.Add(new(time, time, jumpKm));
    }

    public void AddStep(StateRun run, int index)
    {
        var step = run.StepOf(index);
        double leastKm = Math.Min(AlwaysToldKm, MinDoubtKm + (MinDoubtRad * run.KmOf(index).Length));
        if (step.DoubtKm < leastKm)
            return;

        var found = new Finding(run.TimeOf(index), run.TimeOf(index + 1), step.DoubtKm);
        if (step.Kind == StepKind.Jump)
            _jumps.Add(found);
        else if (step.Kind == StepKind.Burn)
            _burns.Add(found);
        else if (_doubts is [.., var last] && last.To == found.From)
            _doubts[^1] = new(last.From, found.To, Math.Max(last.Km, found.Km));
        else
            _doubts.Add(found);
    }

    public IEnumerable<string> Lines() =>
        [
            .. _coasts,
            .. Worst(_jumps, "jumps", found => $"its position jumps by {Distance(found.Km)} {found.When}"),
            .. Worst(_burns, "burns", found =>
                $"a burn {found.When} has no states of its own, so it may be {Distance(found.Km)} out there"
            ),
            .. Worst(_doubts, "periods in doubt", found =>
                $"its states are too few or too rough {found.When}, so it may be {Distance(found.Km)} out there"
            ),
        ];

    private static IEnumerable<string> Worst(List<Finding> findings, string kind, Func<Finding, string> describe)
    {
        Finding[] bySize = [.. findings.OrderByDescending(found => found.Km)];
        foreach (var found in bySize.Take(MaxLinesOfAKind).OrderBy(found => found.From.SinceJ2000S))
            yield return describe(found);
        if (bySize.Skip(MaxLinesOfAKind).ToArray() is [var next, ..] rest)
            yield return $"more {kind}: {rest.Length}, of up to {Distance(next.Km)}";
    }

    private readonly record struct Finding(Moment From, Moment To, double Km)
    {
        public string When => Shown(From) == Shown(To) ? $"at {Shown(To)}" : $"between {Shown(From)} and {Shown(To)}";
    }
}
