namespace Fsw.Astro.Pointing;

/// <summary>A small angle on the sky from the boresight: tip across, and tilt up.</summary>
public readonly record struct FieldOffset(double TipRad, double TiltRad)
{
    public double LengthRad => Math.Sqrt((TipRad * TipRad) + (TiltRad * TiltRad));

    public static FieldOffset operator +(FieldOffset a, FieldOffset b) =>
        new(a.TipRad + b.TipRad, a.TiltRad + b.TiltRad);

    public static FieldOffset operator -(FieldOffset a, FieldOffset b) =>
        new(a.TipRad - b.TipRad, a.TiltRad - b.TiltRad);

    public static FieldOffset operator *(FieldOffset a, double factor) => new(a.TipRad * factor, a.TiltRad * factor);

    /// <summary>Each axis held within plus and minus its own limit.</summary>
    public FieldOffset Within(FieldOffset limit) =>
        new(Math.Clamp(TipRad, -limit.TipRad, limit.TipRad), Math.Clamp(TiltRad, -limit.TiltRad, limit.TiltRad));
}
