using System.Globalization;
using System.Text.Unicode;
using Fsw.Astro.Arithmetic;
using Fsw.Astro.Pointing;
using Fsw.Hal.Devices;

namespace Fsw.Hal.Drivers;

/// <summary>
/// A gimbal behind Hamlib's rotctld. Its azimuth is a compass bearing: clockwise from the mount's +Y.
/// </summary>
public sealed class RotctldDriver(IDeviceLink link, Action<string> complain) : LineDriver(link, complain)
{
    private const double DefaultPeriodS = 0.05;

    // The bearing of the mount's +X, where our azimuth is 0.
    private const double BearingOfXDeg = 90;

    // A target beyond this, over both axes together, is nonsense, and the rotator is stopped instead.
    private const double MaxTargetDeg = 1e4;

    // Hamlib's result codes.
    private const int Ok = 0;
    private const int InvalidParameter = -1;
    private const int LimitExceeded = -21;

    private GimbalAngles _reading;
    private Answer _expecting;
    private double _bearingDeg;

    /// <summary>The lines of an answer, in the order in which they come.</summary>
    private enum Answer
    {
        Bearing,
        Elevation,
        Result,
    }

    private static ReadOnlySpan<byte> ReadAndStopRequest => "p\nS\n"u8;

    private static ReadOnlySpan<byte> ResultPrefix => "RPRT "u8;

    protected override double PeriodS => Timing.PeriodS ?? DefaultPeriodS;

    protected override void Restart() => _expecting = Answer.Bearing;

    protected override int Ask(in Actuation actuation, Span<byte> request)
    {
        // The rotator takes positions only, so it is sent to where the gimbal should be at the next exchange.
        var target = actuation.Gimbal + (actuation.GimbalRatePerS * PeriodS);
        double azimuthDeg = target.AzimuthRad * PortableMath.DegPerRad;
        double elevationDeg = target.ElevationRad * PortableMath.DegPerRad;

        // Hamlib would accept a NaN, which fails this test.
        bool isSane = Math.Abs(azimuthDeg) + Math.Abs(elevationDeg) < MaxTargetDeg;
        if (!actuation.DrivesGimbal || !isSane)
        {
            ReadAndStopRequest.CopyTo(request);
            return ReadAndStopRequest.Length;
        }

        // The reading comes first, because Hamlib's dummy rotator forgets any motion that was not read before a new
        // target.
        double bearingDeg = BearingOfXDeg - azimuthDeg;
        Utf8.TryWrite(
            request,
            CultureInfo.InvariantCulture,
            $"p\nP {bearingDeg:F4} {elevationDeg:F4}\n",
            out int written
        );
        return written;
    }

    protected override bool Hear(ReadOnlySpan<byte> line) =>
        _expecting == Answer.Result ? ReceiveResult(line) : ReceiveAngle(line);

    protected override void Report(ref Sensors sensors)
    {
        sensors.Gimbal = _reading;
        sensors.GimbalReadAt = ReadAt;
        sensors.GimbalMaxAgeS = MaxAgeS;
    }

    private bool ReceiveAngle(ReadOnlySpan<byte> line)
    {
        if (!double.TryParse(line, NumberStyles.Float, CultureInfo.InvariantCulture, out double deg))
            return false;
        if (_expecting == Answer.Bearing)
        {
            _bearingDeg = deg;
            _expecting = Answer.Elevation;
            return true;
        }

        double azimuthDeg = BearingOfXDeg - _bearingDeg;
        _reading = new(azimuthDeg * PortableMath.RadPerDeg, deg * PortableMath.RadPerDeg);
        ReadAt = Now;
        _expecting = Answer.Result;
        return true;
    }

    private bool ReceiveResult(ReadOnlySpan<byte> line)
    {
        if (!line.StartsWith(ResultPrefix))
            return false;
        if (!int.TryParse(line[ResultPrefix.Length..], out int code))
            return false;

        if (code is InvalidParameter or LimitExceeded)
            Complain("rotctld refuses the position: the plan's travel is wider than the rotator's");
        else if (code != Ok)
            Complain("rotctld cannot drive the rotator");
        _expecting = Answer.Bearing;
        EndExchange();
        return true;
    }
}
