using System.Globalization;
using System.Text;
using System.Text.Unicode;
using Fsw.Astro.Pointing;
using Fsw.Hal.Devices;

namespace Fsw.Hal.Drivers;

/// <summary>
/// A fast steering mirror behind a PI controller that speaks GCS 2, with tip on axis 1 and tilt on axis 2. It asks
/// for the unit and the travel first, and takes the middle of the travel for the boresight.
/// </summary>
/// <param name="skyPerMirror">How far the line of sight turns on the sky for each radian that the mirror does.</param>
public sealed class GcsDriver(IDeviceLink link, double skyPerMirror, Action<string> complain)
    : LineDriver(link, complain)
{
    // The controller reports this after any stop, and nothing is wrong.
    private const int StoppedError = 10;

    // By answer, and then by axis. A unit is held as its size in radians.
    private readonly double[,] _answers = new double[4, 2];
    private FieldOffset _reading;
    private Answer _expecting;
    private bool _isSetUp;

    private enum Answer
    {
        Unit,
        Least,
        Most,
        Position,
        Error,
    }

    protected override double PeriodS => 0;

    protected override void Restart() => _isSetUp = false;

    // A setter gives no answer, so each exchange ends in ERR?.
    protected override int Ask(in Actuation actuation, Span<byte> request)
    {
        _expecting = _isSetUp ? Answer.Position : Answer.Unit;
        var wanted = double.IsFinite(actuation.Mirror.LengthRad) ? actuation.Mirror : default;
        int written;
        if (_isSetUp)
        {
            Utf8.TryWrite(
                request,
                CultureInfo.InvariantCulture,
                $"MOV 1 {Target(0, wanted.TipRad):G12} 2 {Target(1, wanted.TiltRad):G12}\nPOS? 1 2\nERR?\n",
                out written
            );
        }
        else
        {
            Utf8.TryWrite(request, $"SVO 1 1 2 1\nPUN? 1 2\nTMN? 1 2\nTMX? 1 2\nPOS? 1 2\nERR?\n", out written);
        }

        return written;
    }

    protected override bool Hear(ReadOnlySpan<byte> line)
    {
        if (_expecting == Answer.Error)
            return int.TryParse(line, out int code) && Conclude(code);
        if (line is not [var axis and ((byte)'1' or (byte)'2'), (byte)'=', .. var rest])
            return false;
        var text = rest.Trim((byte)' ');
        double value =
            _expecting == Answer.Unit ? UnitRad(text)
            : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number
            : double.NaN;
        _answers[(int)_expecting, axis - '1'] = value;

        // Every line of an answer but its last ends in a space.
        if (line[^1] != ' ')
            _expecting++;
        return true;
    }

    protected override void Report(ref Sensors sensors) => (sensors.Mirror, sensors.MirrorReadAt) = (_reading, ReadAt);

    // A micro sign comes in more than one encoding.
    private static double UnitRad(ReadOnlySpan<byte> unit) =>
        unit.Length < 3 || !Ascii.EqualsIgnoreCase(unit[^3..], "rad"u8)
            ? double.NaN
            : unit[..^3] switch
            {
                [] => 1,
                [(byte)'m'] => 1e-3,
                [(byte)'u'] or [0xB5] or [0xC2, 0xB5] => 1e-6,
                _ => double.NaN,
            };

    private bool Conclude(int errorCode)
    {
        EndExchange();
        _isSetUp = errorCode is 0 or StoppedError && Math.Min(Span(0), Span(1)) > 0;
        if (_isSetUp)
        {
            (_reading, ReadAt) = (new(SkyRad(0), SkyRad(1)), Now);
        }
        else
        {
            Complain(
                errorCode is 0 or StoppedError
                    ? "the GCS controller's unit is not rad, mrad or µrad, or its travel is empty"
                    : $"the GCS controller reports error {errorCode}"
            );
        }

        return true;
    }

    private double Of(Answer answer, int axis) => _answers[(int)answer, axis];

    private double Span(int axis) => (Of(Answer.Most, axis) - Of(Answer.Least, axis)) * Of(Answer.Unit, axis);

    private double Middle(int axis) => (Of(Answer.Least, axis) + Of(Answer.Most, axis)) / 2;

    private double SkyRad(int axis) =>
        (Of(Answer.Position, axis) - Middle(axis)) * Of(Answer.Unit, axis) * skyPerMirror;

    private double Target(int axis, double skyRad) =>
        Math.Clamp(
            Middle(axis) + (skyRad / skyPerMirror / Of(Answer.Unit, axis)),
            Of(Answer.Least, axis),
            Of(Answer.Most, axis)
        );
}
