using System.Globalization;
using System.Text.Unicode;
using Fsw.Astro.Arithmetic;
using Fsw.Astro.Pointing;
using Fsw.Hal.Devices;

namespace Fsw.Hal.Drivers;

/// <summary>A gimbal behind Hamlib's rotctld. Its azimuth is a compass bearing: clockwise from the mount's +Y.</summary>
public sealed class RotctldDriver(IDeviceLink link, Action<string> complain) : LineDriver(link, complain)
{
    private GimbalAngles _reading;
    private Expecting _expecting;
    private double _bearingDeg;

    private enum Expecting
    {
        Azimuth,
        Elevation,
        Verdict,
    }

    protected override double PeriodS => 0.05;

    protected override void Restart() => _expecting = Expecting.Azimuth;

    // It takes positions only, so it is sent to where the gimbal should be at the next exchange. It would accept a NaN.
    // The reading comes first, because Hamlib's dummy rotator forgets any motion that was not read before a new target.
    protected override int Ask(in Actuation actuation, Span<byte> request)
    {
        var (azimuthDeg, elevationDeg) =
            (actuation.Gimbal + (actuation.GimbalRatePerS * PeriodS)) * PortableMath.DegPerRad;
        int written;
        if (actuation.DrivesGimbal && Math.Abs(azimuthDeg) + Math.Abs(elevationDeg) < 1e4)
        {
            Utf8.TryWrite(
                request,
                CultureInfo.InvariantCulture,
                $"p\nP {90 - azimuthDeg:F4} {elevationDeg:F4}\n",
                out written
            );
        }
        else
        {
            Utf8.TryWrite(request, $"p\nS\n", out written);
        }

        return written;
    }

    protected override bool Hear(ReadOnlySpan<byte> line)
    {
        if (_expecting == Expecting.Verdict)
        {
            if (!line.StartsWith("RPRT "u8) || !int.TryParse(line[5..], out int code))
                return false;
            if (code != 0)
            {
                Complain(
                    code is -1 or -21
                        ? "rotctld refuses the position: the plan's travel is wider than the rotator's"
                        : "rotctld cannot drive the rotator"
                );
            }

            _expecting = Expecting.Azimuth;
            EndExchange();
            return true;
        }

        if (!double.TryParse(line, NumberStyles.Float, CultureInfo.InvariantCulture, out double deg))
            return false;
        if (_expecting++ == Expecting.Azimuth)
            _bearingDeg = deg;
        else
            (_reading, ReadAt) = (new GimbalAngles(90 - _bearingDeg, deg) * PortableMath.RadPerDeg, Now);
        return true;
    }

    protected override void Report(ref Sensors sensors) => (sensors.Gimbal, sensors.GimbalReadAt) = (_reading, ReadAt);
}
