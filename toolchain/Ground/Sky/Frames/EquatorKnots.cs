using Fsw.Astro;

namespace Fsw.Ground.Sky.Frames;

/// <summary>
/// <see cref="EquatorOfDate"/>, interpolated between knots that are worked out when first needed. An answer depends on
/// the time alone, never on what was asked before. Threads need no lock, since a span is whole before it is shared.
/// </summary>
internal static class EquatorKnots
{
    // A straight line over three hours misses the fortnightly nutation by 0.05 mas.
    private const double StepS = 3 * 3600;

    // A power of two. It holds 512 days.
    private const int Slots = 4096;

    private static readonly Span?[] Spans = new Span?[Slots];

    public static Rotation Mean(Moment time)
    {
        var (span, fraction) = Around(time);
        return Between(span.Start.Mean, span.End.Mean, fraction);
    }

    public static Rotation True(Moment time)
    {
        var (span, fraction) = Around(time);
        return Between(span.Start.True, span.End.True, fraction);
    }

    public static Rotation Intermediate(Moment time)
    {
        var (span, fraction) = Around(time);
        return Between(span.Start.Intermediate, span.End.Intermediate, fraction);
    }

    public static Rotation Teme(Moment time)
    {
        var (span, fraction) = Around(time);
        return Between(span.Start.Teme, span.End.Teme, fraction);
    }

    private static (Span Span, double Fraction) Around(Moment time)
    {
        double steps = time.SinceJ2000S / StepS;
        long number = (long)Math.Floor(steps);
        ref var slot = ref Spans[number & (Slots - 1)];
        var span = Volatile.Read(ref slot);
        if (span is null || span.Number != number)
        {
            span = new(number, EquatorOfDate.At(new(number * StepS)), EquatorOfDate.At(new((number + 1) * StepS)));
            Volatile.Write(ref slot, span);
        }

        return (span, steps - number);
    }

    // Knots are under 0.2 µrad apart, so what lies between them has unit length to within rounding.
    private static Rotation Between(Rotation start, Rotation end, double fraction) =>
        new(start.W + ((end.W - start.W) * fraction), start.Axis + ((end.Axis - start.Axis) * fraction));

    private sealed record Span(long Number, EquatorOfDate Start, EquatorOfDate End);
}
