namespace Fsw.Ground.Reporting;

/// <summary>A range of values with round marks.</summary>
internal sealed record Axis(double Least, double Most, IReadOnlyList<double> Marks, bool IsLogarithmic = false)
{
    public static Axis Linear(double least, double most)
    {
        if (most - least < 1e-9)
            (least, most) = (0, most > 0 ? most : 1);
        double rough = (most - least) / 5,
            decade = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        double step = decade * ((double[])[1, 2, 5, 10]).First(factor => factor * decade >= rough * (1 - 1e-9));
        double first = Math.Floor((least / step) + 1e-9),
            last = Math.Ceiling((most / step) - 1e-9);
        return new(
            first * step,
            last * step,
            [.. Enumerable.Range(0, (int)(last - first) + 1).Select(at => (first + at) * step)]
        );
    }

    public static Axis Logarithmic(double least, double most)
    {
        int first = (int)Math.Floor(Math.Log10(Math.Max(least, 1e-3))),
            last = Math.Max(first + 1, (int)Math.Ceiling(Math.Log10(Math.Max(most, 1e-3))));
        return new(
            Math.Pow(10, first),
            Math.Pow(10, last),
            [.. Enumerable.Range(first, last - first + 1).Select(power => Math.Pow(10, power))],
            IsLogarithmic: true
        );
    }

    /// <summary>Hours from the plan's start, marked at parts of a day.</summary>
    public static Axis Hours(double endS)
    {
        double hours = endS / 3600,
            step = ((double[])[0.05, 0.25, 0.5, 1, 2, 3, 6, 12]).FirstOrDefault(
                step => hours / step <= 9,
                24 * Math.Ceiling(hours / 24 / 9)
            );
        return new(0, hours, [.. Enumerable.Range(0, (int)(hours / step) + 1).Select(at => at * step)]);
    }

    /// <summary>From 0 at the least to 1 at the most.</summary>
    public double Place(double value) =>
        IsLogarithmic
            ? Math.Log(Math.Max(value, Least) / Least) / Math.Log(Most / Least)
            : (value - Least) / (Most - Least);
}
