using System.Buffers;
using Fsw.Astro;
using Fsw.Hal.Devices;

namespace Fsw.Hal.Drivers;

/// <summary>
/// A driver for a device that answers lines of text. One exchange is under way at a time, and a device that does not
/// finish it in time, or answers nonsense, is connected to afresh. Its readings then grow old, which raises the fault.
/// </summary>
/// <param name="complain">Told what is wrong with the device, once for each cause in a row.</param>
public abstract class LineDriver(IDeviceLink link, Action<string> complain) : IDriver
{
    private const double DefaultTimeoutS = 0.5;
    private const int MaxLineBytes = 128;

    // Unless it is set, a reading may be as old as this many of the slowest exchanges.
    private const int ExchangesPerMaxAge = 2;

    private int _connection;
    private Instant _askedAt;
    private bool _isWaiting;
    private string? _lastComplaint;

    public DeviceTiming Timing { get; init; } = new();

    /// <summary>The age at which its reading is a fault.</summary>
    protected double MaxAgeS =>
        Timing.MaxAgeS ?? Math.Max(DeviceTiming.DefaultMaxAgeS, ExchangesPerMaxAge * Math.Max(TimeoutS, PeriodS));

    protected Instant Now { get; private set; }

    /// <summary>When the last good reading came.</summary>
    protected Instant ReadAt { get; set; }

    /// <summary>The least time between exchanges.</summary>
    protected abstract double PeriodS { get; }

    private double TimeoutS => Timing.TimeoutS ?? DefaultTimeoutS;

    private double SinceAskedS => Math.Abs(Now.SecondsSince(_askedAt));

    public void Read(ref Sensors sensors)
    {
        Now = sensors.Time;
        link.Pump();
        if (link.Connection != _connection)
        {
            _connection = link.Connection;
            _isWaiting = false;
            Restart();
        }

        bool madeSense = ReadLines();
        if (!madeSense)
            Reconnect("its answer is not what its protocol allows");
        else if (_isWaiting && SinceAskedS > TimeoutS)
            Reconnect("it does not answer");

        // An answer that has lain unread while the loop was held up is not a new reading.
        ReadAt = Instant.Earlier(ReadAt, _askedAt.PlusSeconds(TimeoutS));
        Report(ref sensors);
    }

    public void Write(in Actuation actuation)
    {
        if (link.Connection == 0 || _isWaiting || SinceAskedS < PeriodS)
            return;
        _isWaiting = true;
        _askedAt = Now;
        SendRequest(actuation);
    }

    public void FollowClockStep(double stepS)
    {
        _askedAt = _askedAt.PlusSeconds(stepS);
        ReadAt = ReadAt.PlusSeconds(stepS);
    }

    public void MakeSafe() => SendRequest(default);

    /// <summary>Forgets what belonged to the last connection.</summary>
    protected abstract void Restart();

    /// <summary>Writes the next exchange's request, and says how long it is.</summary>
    protected abstract int Ask(in Actuation actuation, Span<byte> request);

    /// <summary>Takes one line of the answer, and says whether it made sense.</summary>
    protected abstract bool Hear(ReadOnlySpan<byte> line);

    /// <summary>Puts the last good reading, and <see cref="ReadAt"/>, into the device's part of the sensors.</summary>
    protected abstract void Report(ref Sensors sensors);

    /// <summary>Says that the answer is complete, so that the next request may go.</summary>
    protected void EndExchange() => _isWaiting = false;

    protected void Complain(string trouble)
    {
        if (trouble == _lastComplaint)
            return;
        _lastComplaint = trouble;
        complain(trouble);
    }

    private void Reconnect(string trouble)
    {
        Complain(trouble);
        link.Reconnect();
    }

    private void SendRequest(in Actuation actuation)
    {
        Span<byte> request = stackalloc byte[MaxLineBytes];
        int requestBytes = Ask(actuation, request);
        link.Send(request[..requestBytes]);
    }

    /// <summary>Takes the whole lines that have arrived, and says whether all of them made sense.</summary>
    private bool ReadLines()
    {
        if (!link.Input.TryRead(out var input))
            return true;
        var reader = new SequenceReader<byte>(input.Buffer);
        bool makesSense = true;
        while (makesSense && reader.TryReadTo(out ReadOnlySequence<byte> line, (byte)'\n'))
            makesSense = ReceiveLine(line);

        // A line that never ends must not pile up either.
        makesSense &= reader.Remaining <= MaxLineBytes;
        link.Input.AdvanceTo(reader.Position, input.Buffer.End);
        return makesSense;
    }

    private bool ReceiveLine(ReadOnlySequence<byte> line)
    {
        if (!_isWaiting || line.Length > MaxLineBytes)
            return false;
        Span<byte> copy = stackalloc byte[MaxLineBytes];
        line.CopyTo(copy);
        var text = copy[..(int)line.Length].TrimEnd((byte)'\r');
        return Hear(text);
    }
}
