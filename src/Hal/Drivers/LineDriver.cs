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
    private const double TimeoutS = 0.5;
    private const int MostLineBytes = 128;

    private int _connection;
    private Instant _askedAt;
    private bool _isWaiting;
    private string? _lastComplaint;

    protected Instant Now { get; private set; }

    /// <summary>When the last good reading came.</summary>
    protected Instant ReadAt { get; set; }

    /// <summary>The least time between exchanges.</summary>
    protected abstract double PeriodS { get; }

    public void Read(ref Sensors sensors)
    {
        Now = sensors.Time;
        link.Pump();
        if (link.Connection != _connection)
        {
            (_connection, _isWaiting) = (link.Connection, false);
            Restart();
        }

        string? trouble = ReadLines()
            ?? (_isWaiting && Math.Abs(Now.SecondsSince(_askedAt)) > TimeoutS ? "it does not answer" : null);
        if (trouble is not null)
        {
            Complain(trouble);
            link.Reconnect();
        }

        Report(ref sensors);
    }

    public void Write(in Actuation actuation)
    {
        if (link.Connection == 0 || _isWaiting || Math.Abs(Now.SecondsSince(_askedAt)) < PeriodS)
            return;
        Span<byte> request = stackalloc byte[MostLineBytes];
        (_isWaiting, _askedAt) = (true, Now);
        link.Send(request[..Ask(actuation, request)]);
    }

    public void FollowClockStep(double stepS) =>
        (_askedAt, ReadAt) = (_askedAt.PlusSeconds(stepS), ReadAt.PlusSeconds(stepS));

    public void MakeSafe()
    {
        Span<byte> request = stackalloc byte[MostLineBytes];
        link.Send(request[..Ask(default, request)]);
    }

    protected abstract void Restart();

    /// <summary>Writes the next exchange's request, and says how long it is.</summary>
    protected abstract int Ask(in Actuation actuation, Span<byte> request);

    /// <summary>Takes one line of the answer, and says whether it made sense.</summary>
    protected abstract bool Hear(ReadOnlySpan<byte> line);

    protected abstract void Report(ref Sensors sensors);

    protected void EndExchange() => _isWaiting = false;

    protected void Complain(string trouble)
    {
        if (trouble != _lastComplaint)
            complain(_lastComplaint = trouble);
    }

    private string? ReadLines()
    {
        if (!link.Input.TryRead(out var input))
            return null;
        var reader = new SequenceReader<byte>(input.Buffer);
        Span<byte> copy = stackalloc byte[MostLineBytes];
        bool makesSense = true;
        while (makesSense && reader.TryReadTo(out ReadOnlySequence<byte> line, (byte)'\n'))
        {
            if (line.Length <= MostLineBytes)
                line.CopyTo(copy);
            makesSense =
                _isWaiting && line.Length <= MostLineBytes && Hear(copy[..(int)line.Length].TrimEnd((byte)'\r'));
        }

        link.Input.AdvanceTo(reader.Position, input.Buffer.End);
        return makesSense ? null : "its answer is not what its protocol allows";
    }
}
