using Fsw.Astro;
using Fsw.Astro.Arithmetic;
using Fsw.Hal.Devices;

namespace Fsw.Hal.Pat;

/// <summary>Watches for a device that is silent, reports nonsense, or does not follow its commands.</summary>
internal sealed class FaultMonitor
{
    private const double SilentS = 1;
    private const double StuckS = 1;
    private const double GimbalLagRad = 1 * PortableMath.RadPerDeg;
    private const double MirrorLagRad = 1e-3;

    private (double AzimuthS, double ElevationS, double MirrorS) _lagging;

    /// <param name="last">The command that the sensors should now show.</param>
    public PatFault Check(in Sensors sensors, in Actuation last, double stepS)
    {
        if (IsSilent(sensors.Time, sensors.GimbalReadAt))
            return PatFault.GimbalSilent;
        if (IsSilent(sensors.Time, sensors.MirrorReadAt))
            return PatFault.MirrorSilent;
        if (IsSilent(sensors.Time, sensors.DetectorReadAt))
            return PatFault.DetectorSilent;
        bool inRange =
            Math.Abs(sensors.Gimbal.AzimuthRad) < 3 * Math.Tau
            && Math.Abs(sensors.Gimbal.ElevationRad) < Math.Tau
            && sensors.Mirror.LengthRad < 1
            && sensors.Detector.LengthRad < 1
            && double.IsFinite(sensors.SignalLevel)
            && Math.Abs(sensors.BodyToJ2000.Length - 1) < 1e-3;
        if (!inRange)
            return PatFault.NotANumber;

        var lag = last.DrivesGimbal ? last.Gimbal + (last.GimbalRatePerS * stepS) - sensors.Gimbal : default;
        _lagging = (
            Math.Abs(lag.AzimuthRad) > GimbalLagRad ? _lagging.AzimuthS + stepS : 0,
            Math.Abs(lag.ElevationRad) > GimbalLagRad ? _lagging.ElevationS + stepS : 0,
            last.DrivesGimbal && (last.Mirror - sensors.Mirror).LengthRad > MirrorLagRad ? _lagging.MirrorS + stepS : 0
        );
        return _lagging switch
        {
            { AzimuthS: > StuckS } => PatFault.AzimuthStuck,
            { ElevationS: > StuckS } => PatFault.ElevationStuck,
            { MirrorS: > StuckS } => PatFault.MirrorStuck,
            _ => PatFault.None,
        };
    }

    private static bool IsSilent(Instant now, Instant readAt) => now.SecondsSince(readAt) > SilentS;
}
