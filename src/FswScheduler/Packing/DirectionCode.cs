using Fsw.Astro;

namespace Fsw.Scheduler.Packing;

/// <summary>A direction as two whole numbers: its azimuth and elevation, in steps of 1/65,536 of a turn.</summary>
internal static class DirectionCode
{
    private const int StepsPerTurn = 65536;
    private const double StepRad = Math.Tau / StepsPerTurn;

    // No direction has this elevation.
    private const int UnknownElevation = 32767;

    public static (int Azimuth, int Elevation) Encode(Vector3D direction)
    {
        if (direction.IsZero)
            return (0, UnknownElevation);

        var (azimuthRad, elevationRad) = direction.ToAngles();
        return ((int)Math.Round(azimuthRad / StepRad), (int)Math.Round(elevationRad / StepRad));
    }

    public static Vector3D Decode(int azimuth, int elevation) =>
        elevation == UnknownElevation ? default : Vector3D.FromAngles(azimuth * StepRad, elevation * StepRad);
}
