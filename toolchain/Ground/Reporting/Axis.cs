namespace Fsw.Ground.Reporting;

/// <summary>A range of values with round marks.</summary>
internal sealed record Axis(double Min, double Max, IReadOnlyList<double> Marks, bool IsLogarithmic = false)
{
    // Differences below this are rounding.
    private const double Tolerance = 1e-9;

    // A linear axis has about so many steps, and one of hours no more than so many.
    private const int LinearSteps = 5;
    private const int MaxHourSteps = 9;

    // A logarithmic axis reaches no lower.
    private const double MinLogarithmicValue = 1e-3;

    // Times a power of ten.
    private static readonly double[] RoundFactors = [1, 2, 5, 10];

    private static readonly double[] RoundStepsH = [0.05, 0.25, 0.5, 1, 2, 3, 6, 12];

    public static Axis Linear(double min, double max)
    {
        if (max - min < Tolerance)
        {
            min = 0;
            max = max > 0 ? max : 1;
        }

        double step = RoundStep((max - min) / LinearSteps);
        double first = Math.Floor((min / step) + Tolerance);
        double last = Math.Ceiling((max / step) - Tolerance);
        var marks = Enumerable.Range(0, (int)(last - first) + 1).Select(at => (first + at) * step);
        return new(first * step, last * step, [.. marks]);
    }

    public static Axis Logarithmic(double min, double max)
    {
        int firstPower = (int)Math.Floor(PowerOfTen(min));
        int lastPower = Math.Max(firstPower + 1, (int)Math.Ceiling(PowerOfTen(max)));
        var powers = Enumerable.Range(firstPower, lastPower - firstPower + 1);
        double[] marks = [.. powers.Select(power => Math.Pow(10, power))];
        return new(marks[0], marks[^1], marks, IsLogarithmic: true);
    }

    /// <summary>Hours from the plan's start, marked at parts of a day or at whole days.</summary>
    public static Axis Hours(double endS)
    {
        double endH = endS / TimeSpan.SecondsPerHour;
        double wholeDaysH = TimeSpan.HoursPerDay * Math.Ceiling(endH / TimeSpan.HoursPerDay / MaxHourSteps);
        double stepH = RoundStepsH.FirstOrDefault(stepH => endH / stepH <= MaxHourSteps, wholeDaysH);
        var marks = Enumerable.Range(0, (int)(endH / stepH) + 1).Select(at => at * stepH);
        return new(0, endH, [.. marks]);
    }

    /// <summary>From 0 at the minimum to 1 at the maximum.</summary>
    public double Place(double value)
    {
        if (IsLogarithmic)
            return Math.Log(Math.Max(value, Min) / Min) / Math.Log(Max / Min);
        return (value - Min) / (Max - Min);
    }

    /// <summary>The least round step that is as long as a rough one.</summary>
    private static double RoundStep(double rough)
    {
        double decade = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        return decade * RoundFactors.First(factor => factor * decade >= rough * (1 - Tolerance));
    }

    private static double PowerOfTen(double value) => Math.Log10(Math.Max(value, MinLogarithmicValue));
}
