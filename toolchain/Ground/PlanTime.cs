using System.Globalization;
using Fsw.Astro;
using Fsw.UserInput;

namespace Fsw.Ground;

/// <summary>A time in a plan as a person gives it: in seconds from the plan's start, or as a date.</summary>
/// <param name="Seconds">They count only if there is no date.</param>
public readonly record struct PlanTime(double Seconds, Instant? Date = null)
{
    /// <summary>Null for a text that is neither.</summary>
    public static PlanTime? Parse(string text)
    {
        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double seconds))
            return double.IsFinite(seconds) ? new(seconds) : null;
        return UtcText.TryParse(text, out var date) ? new(Seconds: 0, date) : null;
    }

    /// <summary>The cause of a refusal of a date, in a plan that has no start.</summary>
    public static string LacksStart(string subject) =>
        $"{subject} is a date, and the contact plan has only relative times; give the plan's start with --epoch";

    /// <summary>Null for a date, if the plan has no start.</summary>
    public double? SecondsFrom(Instant? epoch)
    {
        if (Date is not { } date)
            return Seconds;
        return epoch is { } start ? date.SecondsSince(start) : null;
    }

    public override string ToString() => Date?.ToString() ?? $"second {Seconds}";
}
