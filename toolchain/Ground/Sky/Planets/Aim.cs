using Fsw.Astro;
using Fsw.Astro.Ephemerides;

namespace Fsw.Ground.Sky.Planets;

/// <summary>
/// Where an observer must point at one instant. Both directions are unit vectors in GCRF's axes, with light time and
/// the observer's aberration. Neither has refraction, or bending by gravity.
/// </summary>
/// <param name="Receive">Where the partner's light that arrives now seems to come from.</param>
/// <param name="Transmit">Where light that leaves now must go to meet the partner.</param>
/// <param name="RangeKm">The distance at the one instant.</param>
/// <param name="ReceiveLightTimeS">How long ago the light that arrives now left the partner.</param>
/// <param name="TransmitLightTimeS">How long light that leaves now will take.</param>
public readonly record struct Aim(
    Vector3D Receive,
    Vector3D Transmit,
    double RangeKm,
    double ReceiveLightTimeS,
    double TransmitLightTimeS
)
{
    private const double MicroradPerRad = 1e6;
    private const int Arriving = -1;
    private const int Leaving = 1;

    // Each round shrinks the error by v/c, about 1e-4.
    private const int LightTimeRounds = 3;

    public double PointAheadMicrorad => Receive.AngleToRad(Transmit) * MicroradPerRad;

    /// <summary>Two that are at one place have no direction, and both vectors are then zero.</summary>
    /// <exception cref="InvalidDataException">An orbit, or the planets, have nothing for that time.</exception>
    public static Aim Of(Orbit from, Orbit to, SolarSystem planets, Moment time)
    {
        var observer = Barycentric(from, planets, time);
        double rangeKm = (Barycentric(to, planets, time).Km - observer.Km).Length;
        if (rangeKm == 0)
            return default;

        var arrivingKm = PathKm(Arriving);
        var leavingKm = PathKm(Leaving);
        var speedOverLight = observer.KmPerS * (1 / LightPath.SpeedKmPerS);
        return new(
            Receive: Aberrated(arrivingKm.Unit(), speedOverLight),
            Transmit: Aberrated(leavingKm.Unit(), -speedOverLight),
            rangeKm,
            ReceiveLightTimeS: arrivingKm.Length / LightPath.SpeedKmPerS,
            TransmitLightTimeS: leavingKm.Length / LightPath.SpeedKmPerS
        );

        Vector3D PathKm(int timeSign)
        {
            var pathKm = default(Vector3D);
            double lengthKm = rangeKm;
            for (int round = 0; round < LightTimeRounds; round++)
            {
                double offsetS = timeSign * lengthKm / LightPath.SpeedKmPerS;
                var then = time + offsetS;
                var partner = Barycentric(to, planets, then);

                // A moment is rounded to 0.1 µs, or 3 mm of the Earth's path, which would show on a short link.
                double roundedOffS = offsetS - (then - time);
                pathKm = partner.Km - observer.Km + (partner.KmPerS * roundedOffS);
                lengthKm = pathKm.Length;
            }

            return pathKm;
        }
    }

    private static StateVector Barycentric(Orbit orbit, SolarSystem planets, Moment time) =>
        planets.Barycentric(orbit.Centre, time) + orbit.At(time);

    /// <summary>The direction of a source as a moving observer sees it, by Lorentz's transformation.</summary>
    private static Vector3D Aberrated(Vector3D direction, Vector3D speedOverLight)
    {
        double contraction = Math.Sqrt(1 - speedOverLight.Dot(speedOverLight));
        double lean = 1 + (direction.Dot(speedOverLight) / (1 + contraction));
        return ((direction * contraction) + (speedOverLight * lean)).Unit();
    }
}
