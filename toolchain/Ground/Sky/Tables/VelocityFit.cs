using Fsw.Astro;

namespace Fsw.Ground.Sky.Tables;

/// <summary>
/// The velocity at a row that gives none: the slope of a polynomial through the rows around it. The rows are taken one
/// at a time, and from the smoother side, so that a burn or a jump spoils only its own step.
/// </summary>
internal static class VelocityFit
{
    private const int MaxRowsBeside = 8;

    // Rows closer than this part of a step would magnify their rounding.
    private const double MinSpacingSteps = 0.3;

    // A row is rough if it changes the slope so many times more than another does.
    private const double RoughRatio = 6;

    private const int MaxPasses = 12;
    private const double SettledKm = 1e-4;

    public static Vector3D At(StateRun run, int row)
    {
        double beforeS = row > 0 ? run.LengthS(row - 1) : 0;
        double afterS = row < run.StepCount ? run.LengthS(row) : 0;
        double stepS = Math.Max(beforeS, afterS);

        // At an end, the one step beside the row may itself be between close states.
        if (run.StepCount > 1 && (row == 0 || row == run.StepCount))
            stepS = Math.Max(stepS, run.LengthS(row == 0 ? 1 : row - 2));
        int[] before = RowsBeside(run, row, -1, MinSpacingSteps * stepS);
        int[] after = RowsBeside(run, row, +1, MinSpacingSteps * stepS);

        // Each pass fits only what a coast at the last velocity misses, which is far smoother than the orbit.
        var kmPerS = Slope(Offsets(run, row, before), Offsets(run, row, after));
        for (int pass = 0; pass < MaxPasses; pass++)
        {
            var state = new StateVector(run.KmOf(row), kmPerS);
            var changeKmPerS = Slope(Misses(run, row, state, before), Misses(run, row, state, after));
            kmPerS += changeKmPerS;
            if (changeKmPerS.Length * stepS < SettledKm)
                break;
        }

        return kmPerS;
    }

    private static int[] RowsBeside(StateRun run, int row, int direction, double spacingS)
    {
        List<int> rows = [];
        while (rows.Count < MaxRowsBeside && run.RowBeyond(row, direction, spacingS) is { } next)
        {
            rows.Add(next);
            row = next;
        }

        return [.. rows];
    }

    private static Queue<Point> Offsets(StateRun run, int row, int[] others) =>
        new(others.Select(other => new Point(run.TimeOf(other) - run.TimeOf(row), run.KmOf(other) - run.KmOf(row))));

    private static Queue<Point> Misses(StateRun run, int row, StateVector state, int[] others)
    {
        Queue<Point> misses = [];
        int last = row;
        foreach (int other in others)
        {
            state = run.Gravity.Coast(state, run.TimeOf(other) - run.TimeOf(last));
            misses.Enqueue(new(run.TimeOf(other) - run.TimeOf(row), run.KmOf(other) - state.Km));
            last = other;
        }

        return misses;
    }

    /// <summary>At time 0, where the value is 0.</summary>
    private static Vector3D Slope(Queue<Point> before, Queue<Point> after)
    {
        var fit = Polynomial.Zero.Through(0, default(Vector3D));
        double lastChange = double.PositiveInfinity;
        double changeBeforeLast = double.PositiveInfinity;
        int moreAfter = 0;
        for (int taken = 0; taken < MaxRowsBeside && before.Count + after.Count > 0; taken++)
        {
            // The side that has given fewer rows is preferred, since a centred polynomial is the more exact.
            var (preferred, other) = moreAfter > 0 ? (before, after) : (after, before);
            bool isRough = taken == 0 ? IsRoughAfter(fit, before, after) : IsRougher(fit, preferred, other);
            var side = isRough ? other : preferred;
            var point = side.Dequeue();
            var wider = fit.Through(point.TimeS, point.Km);
            double change = (wider.At(0).KmPerS - fit.At(0).KmPerS).Length;
            if (change > RoughRatio * Math.Max(lastChange, changeBeforeLast))
                break;

            fit = wider;
            moreAfter += side == after ? 1 : -1;
            changeBeforeLast = lastChange;
            lastChange = change;
        }

        return fit.At(0).KmPerS;
    }

    /// <summary>One point's slope says nothing of smoothness, so the first side is chosen by parabolas.</summary>
    private static bool IsRoughAfter(Polynomial fit, Queue<Point> before, Queue<Point> after)
    {
        double Curvature(IEnumerable<Point> points) =>
            points.Take(2).ToArray() is [var one, var two]
                ? fit.Through(one.TimeS, one.Km).Through(two.TimeS, two.Km).Leading.Length
                : double.PositiveInfinity;

        double withAfter = Math.Min(Curvature(after), Curvature(after.Take(1).Concat(before)));
        return after.Count == 0 || (before.Count > 0 && withAfter > RoughRatio * Curvature(before));
    }

    private static bool IsRougher(Polynomial fit, Queue<Point> side, Queue<Point> other) =>
        side.Count == 0 || Roughness(fit, side) > RoughRatio * Roughness(fit, other);

    /// <summary>The divided difference that a side's next point would add.</summary>
    private static double Roughness(Polynomial fit, Queue<Point> side) =>
        side.TryPeek(out var point) ? fit.Through(point.TimeS, point.Km).Leading.Length : double.PositiveInfinity;

    private readonly record struct Point(double TimeS, Vector3D Km);
}
