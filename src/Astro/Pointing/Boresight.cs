namespace Fsw.Astro.Pointing;

/// <summary>The telescope's axes: where it looks, and the ways in which azimuth and elevation would move it.</summary>
public readonly record struct Boresight(Vector3D Forward, Vector3D Across, Vector3D Up)
{
    /// <summary>Where a direction ahead of the telescope appears in its field.</summary>
    public FieldOffset OffsetOf(Vector3D direction) =>
        new FieldOffset(direction.Dot(Across), direction.Dot(Up)) * (1 / direction.Dot(Forward));

    public Vector3D DirectionOf(FieldOffset offset) =>
        (Forward + (Across * offset.TipRad) + (Up * offset.TiltRad)).Unit();
}
