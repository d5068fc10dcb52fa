using Fsw.Astro;
using Fsw.Hal.Devices;

namespace Fsw.Hal.Bench;

/// <summary>A whole terminal behind the bench protocol. It answers each sensor frame with one actuation frame.</summary>
/// <param name="inLockstep">Whether time is what the sensor frames say it is.</param>
public sealed class BenchDriver(IDeviceLink link, long node, int terminal, bool inLockstep) : IDriver
{
    private const double HelloPeriodS = 1;
    private const double ReconnectAfterS = 5;

    private readonly BenchCodec _codec = new();
    private int _connection;
    private Instant _heardAt;
    private Instant _greetedAt;

    /// <summary>Whether a sensor frame has come that is not yet answered.</summary>
    public bool OwesAnswer { get; private set; }

    public void Read(ref Sensors sensors)
    {
        link.Pump();
        if (link.Connection != _connection)
        {
            (_connection, _heardAt, OwesAnswer) = (link.Connection, sensors.Time, false);
            Greet(sensors.Time);
        }

        if (link.Input.TryRead(out var input))
        {
            var buffer = input.Buffer;
            while (BenchFrames.TryRead(ref buffer, out var payload))
            {
                if (BenchCodec.TryDecode(payload, out Sensors frame))
                    Accept(frame, ref sensors);
            }

            link.Input.AdvanceTo(buffer.Start, buffer.End);
        }

        // On a serial line there is no connection to tell that the bench has started over.
        if (inLockstep || _connection == 0)
            return;
        double silentS = Math.Abs(sensors.Time.SecondsSince(_heardAt));
        if (silentS > ReconnectAfterS)
            link.Reconnect();
        else if (silentS > HelloPeriodS && Math.Abs(sensors.Time.SecondsSince(_greetedAt)) > HelloPeriodS)
            Greet(sensors.Time);
    }

    public void Write(in Actuation actuation)
    {
        if (OwesAnswer)
            link.Send(_codec.Encode(actuation));
        OwesAnswer = false;
    }

    public void FollowClockStep(double stepS) =>
        (_heardAt, _greetedAt) = (_heardAt.PlusSeconds(stepS), _greetedAt.PlusSeconds(stepS));

    public void MakeSafe() => link.Send(_codec.Encode(default(Actuation)));

    private void Greet(Instant now)
    {
        _greetedAt = now;
        link.Send(_codec.Encode(new BenchHello(BenchCodec.Version, node, terminal)));
    }

    private void Accept(in Sensors frame, ref Sensors sensors)
    {
        _heardAt = inLockstep ? frame.Time : sensors.Time;
        sensors = frame with
        {
            Time = _heardAt,
            GimbalReadAt = _heardAt,
            MirrorReadAt = _heardAt,
            DetectorReadAt = _heardAt,
        };
        OwesAnswer = true;
    }
}
