using Fsw.Astro;
using Fsw.Hal.Devices;

namespace Fsw.Hal.Bench;

/// <summary>
/// A whole terminal behind the bench protocol. It answers each sensor frame with one actuation frame.
/// </summary>
/// <param name="inLockstep">Whether time is what the sensor frames say it is.</param>
public sealed class BenchDriver(IDeviceLink link, long node, int terminal, bool inLockstep) : IDriver
{
    private const double HelloPeriodS = 1;
    private const double ReconnectAfterS = 5;

    private readonly BenchCodec _codec = new();
    private int _connection;
    private Instant _receivedAt;
    private Instant _greetedAt;

    /// <summary>Whether a sensor frame has come that is not yet answered.</summary>
    public bool OwesAnswer { get; private set; }

    public void Read(ref Sensors sensors)
    {
        link.Pump();
        if (link.Connection != _connection)
        {
            _connection = link.Connection;
            _receivedAt = sensors.Time;
            OwesAnswer = false;
            Greet(sensors.Time);
        }

        ReadFrames(ref sensors);
        if (!inLockstep && _connection != 0)
            WatchForSilence(sensors.Time);
    }

    public void Write(in Actuation actuation)
    {
        if (OwesAnswer)
            link.Send(_codec.Encode(actuation));
        OwesAnswer = false;
    }

    public void FollowClockStep(double stepS)
    {
        _receivedAt = _receivedAt.PlusSeconds(stepS);
        _greetedAt = _greetedAt.PlusSeconds(stepS);
    }

    public void MakeSafe() => link.Send(_codec.Encode(default(Actuation)));

    private void ReadFrames(ref Sensors sensors)
    {
        if (!link.Input.TryRead(out var input))
            return;
        var buffer = input.Buffer;
        while (BenchFrames.TryRead(ref buffer, out var payload))
        {
            if (BenchCodec.TryDecode(payload, out Sensors frame))
                Accept(frame, ref sensors);
        }

        link.Input.AdvanceTo(buffer.Start, buffer.End);
    }

    private void WatchForSilence(Instant now)
    {
        double silentS = Math.Abs(now.SecondsSince(_receivedAt));
        if (silentS > ReconnectAfterS)
        {
            link.Reconnect();
            return;
        }

        // On a serial line there is no connection to tell that the bench has started over.
        double sinceHelloS = Math.Abs(now.SecondsSince(_greetedAt));
        if (silentS > HelloPeriodS && sinceHelloS > HelloPeriodS)
            Greet(now);
    }

    private void Greet(Instant now)
    {
        _greetedAt = now;
        var hello = new BenchHello(BenchCodec.Version, node, terminal);
        link.Send(_codec.Encode(hello));
    }

    private void Accept(in Sensors frame, ref Sensors sensors)
    {
        _receivedAt = inLockstep ? frame.Time : sensors.Time;
        sensors = frame with
        {
            Time = _receivedAt,
            GimbalReadAt = _receivedAt,
            MirrorReadAt = _receivedAt,
            DetectorReadAt = _receivedAt,
        };
        OwesAnswer = true;
    }
}
