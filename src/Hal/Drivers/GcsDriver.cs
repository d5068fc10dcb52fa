using System.Globalization;
using System.Text;
using System.Text.Unicode;
using Fsw.Astro.Pointing;
using Fsw.Hal.Devices;

namespace Fsw.Hal.Drivers;

/// <summary>
/// A fast steering mirror behind a PI controller that speaks GCS 2, with tip on axis 1 and tilt on axis 2. It puts
/// the channels online and asks for the unit and the travel first, and takes the middle of that for the boresight.
/// </summary>
/// <param name="skyPerMirror">How far the line of sight turns on the sky for each radian that the mirror does.</param>
public sealed class GcsDriver(IDeviceLink link, double skyPerMirror, Action<string> complain)
    : LineDriver(link, complain)
{
    private const int NoError = 0;
    private const int UnknownCommandError = 2;

    // The controller reports this after any stop, and nothing is wrong.
    private const int StoppedError = 10;

    // The controller's axes 1 and 2, counted from 0.
    private const int Tip = 0;
    private const int Tilt = 1;
    private const int Axes = 2;

    // By answer, and then by axis. A unit is held as its size in radians.
    private readonly double[,] _answers = new double[(int)Answer.Error, Axes];
    private FieldOffset _reading;
    private Answer _expecting;
    private bool _isSetUp;
    private int _onlineErrorCode;

    /// <summary>In the order in which they come. Each but the two errors has a line for each axis.</summary>
    private enum Answer
    {
        OnlineError,
        Unit,
        MinPosition,
        MaxPosition,
        Position,
        Error,
    }

    // A setter gives no answer, so each exchange ends in ERR?. ONL has its own, since many controllers lack it.
    private static ReadOnlySpan<byte> SetUpRequest =>
        "ONL 1 1 2 1\nERR?\nSVO 1 1 2 1\nPUN? 1 2\nTMN? 1 2\nTMX? 1 2\nPOS? 1 2\nERR?\n"u8;

    protected override double PeriodS => Timing.PeriodS ?? 0;

    protected override void Restart() => _isSetUp = false;

    protected override int Ask(in Actuation actuation, Span<byte> request)
    {
        if (!_isSetUp)
        {
            _expecting = Answer.OnlineError;
            SetUpRequest.CopyTo(request);
            return SetUpRequest.Length;
        }

        _expecting = Answer.Position;
        var wanted = double.IsFinite(actuation.Mirror.LengthRad) ? actuation.Mirror : default;
        double tip = TargetPosition(Tip, wanted.TipRad);
        double tilt = TargetPosition(Tilt, wanted.TiltRad);
        Utf8.TryWrite(
            request,
            CultureInfo.InvariantCulture,
            $"MOV 1 {tip:G12} 2 {tilt:G12}\nPOS? 1 2\nERR?\n",
            out int written
        );
        return written;
    }

    protected override bool Hear(ReadOnlySpan<byte> line)
    {
        if (_expecting is not (Answer.OnlineError or Answer.Error))
            return ReceiveAxisLine(line);
        if (!int.TryParse(line, out int errorCode))
            return false;
        if (_expecting == Answer.Error)
        {
            Conclude(errorCode);
            return true;
        }

        // Whatever it says, the set-up goes on. If the channels had to be online, a move will fail.
        _onlineErrorCode = errorCode;
        _expecting = Answer.Unit;
        return true;
    }

    protected override void Report(ref Sensors sensors)
    {
        sensors.Mirror = _reading;
        sensors.MirrorReadAt = ReadAt;
        sensors.MirrorMaxAgeS = MaxAgeS;
    }

    private static double ParseNumber(ReadOnlySpan<byte> text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            ? number
            : double.NaN;

    private static double ParseUnitRad(ReadOnlySpan<byte> unit)
    {
        var rad = "rad"u8;
        bool isAngle = unit.Length >= rad.Length && Ascii.EqualsIgnoreCase(unit[^rad.Length..], rad);
        if (!isAngle)
            return double.NaN;

        var prefix = unit[..^rad.Length];
        return prefix switch
        {
            [] => 1,
            [(byte)'m'] => 1e-3,

            // A micro sign comes in more than one encoding: ASCII, Latin-1 or UTF-8.
            [(byte)'u'] or [0xB5] or [0xC2, 0xB5] => 1e-6,
            _ => double.NaN,
        };
    }

    /// <summary>Takes a line such as "1=0.25".</summary>
    private bool ReceiveAxisLine(ReadOnlySpan<byte> line)
    {
        if (!line.StartsWith("1="u8) && !line.StartsWith("2="u8))
            return false;
        int axis = line[0] - '1';
        var text = line[2..].Trim((byte)' ');
        _answers[(int)_expecting, axis] = _expecting == Answer.Unit ? ParseUnitRad(text) : ParseNumber(text);

        // Every line of an answer but its last ends in a space.
        if (line[^1] != ' ')
            _expecting++;
        return true;
    }

    private void Conclude(int errorCode)
    {
        EndExchange();
        bool hasError = errorCode is not (NoError or StoppedError);

        // An unknown unit makes the travel NaN, which fails this test too.
        bool hasTravel = TravelRad(Tip) > 0 && TravelRad(Tilt) > 0;
        _isSetUp = !hasError && hasTravel;
        if (hasError)
        {
            bool hasRefusedOnline = _onlineErrorCode is not (NoError or UnknownCommandError or StoppedError);
            string online = hasRefusedOnline ? $", after error {_onlineErrorCode} for ONL" : "";
            Complain($"the GCS controller reports error {errorCode}{online}");
            return;
        }

        if (!hasTravel)
        {
            Complain("the GCS controller's unit is not rad, mrad or µrad, or its travel is empty");
            return;
        }

        _reading = new(SkyRad(Tip), SkyRad(Tilt));
        ReadAt = Now;
    }

    private double UnitRad(int axis) => _answers[(int)Answer.Unit, axis];

    private double MinPosition(int axis) => _answers[(int)Answer.MinPosition, axis];

    private double MaxPosition(int axis) => _answers[(int)Answer.MaxPosition, axis];

    private double Position(int axis) => _answers[(int)Answer.Position, axis];

    private double MidPosition(int axis) => (MinPosition(axis) + MaxPosition(axis)) / 2;

    private double TravelRad(int axis) => (MaxPosition(axis) - MinPosition(axis)) * UnitRad(axis);

    private double SkyRad(int axis) => (Position(axis) - MidPosition(axis)) * UnitRad(axis) * skyPerMirror;

    /// <summary>The position, in the controller's unit and within its travel, that gives an angle on the sky.</summary>
    private double TargetPosition(int axis, double skyRad)
    {
        double position = MidPosition(axis) + (skyRad / skyPerMirror / UnitRad(axis));
        return Math.Clamp(position, MinPosition(axis), MaxPosition(axis));
    }
}
