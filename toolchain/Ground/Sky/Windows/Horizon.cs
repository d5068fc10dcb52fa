using Fsw.Astro;

namespace Fsw.Ground.Sky.Windows;

/// <summary>A site's unit axes, in any frame, and its mask.</summary>
/// <param name="Body">What the site stands on. The mask alone says what that hides.</param>
internal sealed record Horizon(Body Body, Vector3D East, Vector3D North, Vector3D Up, ElevationMask Mask)
{
    public Horizon Turned(Rotation rotation) =>
        this with
        {
            East = rotation.Apply(East),
            North = rotation.Apply(North),
            Up = rotation.Apply(Up),
        };

    /// <summary>A direction's elevation, and the mask's at its azimuth.</summary>
    public (double ElevationDeg, double LimitDeg) Toward(Vector3D direction)
    {
        double east = direction.Dot(East);
        double north = direction.Dot(North);
        double elevationRad = Math.Atan2(direction.Dot(Up), Math.Sqrt((east * east) + (north * north)));
        double azimuthRad = Math.Atan2(east, north);
        return (double.RadiansToDegrees(elevationRad), Mask.LimitDeg(double.RadiansToDegrees(azimuthRad)));
    }
}
