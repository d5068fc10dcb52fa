namespace Fsw.Ground.Sky.Windows;

/// <summary>A time, in seconds from the start of a search.</summary>
internal readonly record struct Stretch(double StartS, double EndS);

/// <summary>
/// A distance that is positive while some condition holds, and that changes no faster than a known speed. So it cannot
/// change sign before it has had time to cover itself, and a search may skip that far.
/// </summary>
/// <param name="KmAt">At seconds from the start of the search.</param>
internal readonly record struct Margin(Func<double, double> KmAt, double MaxSpeedKmPerS)
{
    // Only a window or a gap that is shorter than this can be missed.
    private const double MinStepS = 0.5;

    private const double EdgeToleranceS = 0.002;

    /// <summary>The parts of some stretches in which the condition holds.</summary>
    public List<Stretch> Narrow(List<Stretch> stretches)
    {
        List<Stretch> kept = [];
        foreach (var stretch in stretches)
        {
            List<double> edgesS = KmAt(stretch.StartS) > 0 ? [stretch.StartS] : [];
            AddCrossings(stretch, edgesS);
            edgesS.Add(stretch.EndS);
            for (int end = 1; end < edgesS.Count; end += 2)
                kept.Add(new(edgesS[end - 1], edgesS[end]));
        }

        return kept;
    }

    /// <summary>Adds the times in a stretch at which the sign changes, in order.</summary>
    public void AddCrossings(Stretch stretch, List<double> crossingsS)
    {
        double timeS = stretch.StartS;
        double km = KmAt(timeS);
        while (timeS < stretch.EndS)
        {
            double stepS = Math.Max(MinStepS, Math.Abs(km) / MaxSpeedKmPerS);
            double nextS = Math.Min(stretch.EndS, timeS + stepS);
            double nextKm = KmAt(nextS);
            if ((km > 0) != (nextKm > 0))
                crossingsS.Add(Bisect(timeS, nextS, heldBefore: km > 0));
            timeS = nextS;
            km = nextKm;
        }
    }

    private double Bisect(double beforeS, double afterS, bool heldBefore)
    {
        while (afterS - beforeS > EdgeToleranceS)
        {
            double middleS = (beforeS + afterS) / 2;
            if ((KmAt(middleS) > 0) == heldBefore)
                beforeS = middleS;
            else
                afterS = middleS;
        }

        return (beforeS + afterS) / 2;
    }
}
