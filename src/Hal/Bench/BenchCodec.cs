using System.Buffers;
using Fsw.Astro;
using Fsw.Hal.Devices;
using Fsw.Hal.Pat;
using MessagePack;

namespace Fsw.Hal.Bench;

/// <summary>The first message on a connection, which tells the bench which terminal it is to play.</summary>
public readonly record struct BenchHello(int Version, long Node, int Terminal);

/// <summary>
/// The bench protocol's three messages, for both ends. docs/hardware.md specifies them. What an Encode returns is
/// valid until the next, and a Decode gives false for any other message or a malformed one.
/// </summary>
public sealed class BenchCodec
{
    public const int Version = 1;

    private readonly ArrayBufferWriter<byte> _payload = new(512);
    private readonly ArrayBufferWriter<byte> _frame = new(512);

    private delegate T Body<out T>(ref MessagePackReader reader);

    private enum Kind
    {
        Hello = 1,
        Sensors = 2,
        Actuation = 3,
    }

    public static bool TryDecode(ReadOnlySequence<byte> payload, out BenchHello hello) =>
        TryDecode(
            payload,
            Kind.Hello,
            3,
            static (ref reader) => new(reader.ReadInt32(), reader.ReadInt64(), reader.ReadInt32()),
            out hello
        );

    public static bool TryDecode(ReadOnlySequence<byte> payload, out Sensors sensors) =>
        TryDecode(
            payload,
            Kind.Sensors,
            13,
            static (ref reader) =>
                new Sensors
                {
                    Time = new(Math.Clamp(reader.ReadInt64(), 0, Instant.LastUnixSecond * 1_000_000)),
                    Gimbal = new(reader.ReadDouble(), reader.ReadDouble()),
                    Mirror = new(reader.ReadDouble(), reader.ReadDouble()),
                    Detector = new(reader.ReadDouble(), reader.ReadDouble()),
                    SignalLevel = reader.ReadDouble(),
                    BodyToJ2000 = new(
                        reader.ReadDouble(),
                        new(reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble())
                    ),
                    InterlockClosed = reader.ReadBoolean(),
                },
            out sensors
        );

    public static bool TryDecode(ReadOnlySequence<byte> payload, out Actuation actuation) =>
        TryDecode(
            payload,
            Kind.Actuation,
            13,
            static (ref reader) =>
                new Actuation
                {
                    DrivesGimbal = reader.ReadBoolean(),
                    Gimbal = new(reader.ReadDouble(), reader.ReadDouble()),
                    GimbalRatePerS = new(reader.ReadDouble(), reader.ReadDouble()),
                    Mirror = new(reader.ReadDouble(), reader.ReadDouble()),
                    PointAhead = new(reader.ReadDouble(), reader.ReadDouble()),
                    LaserOn = reader.ReadBoolean(),
                    Partner = (reader.ReadInt64(), reader.ReadInt32()),
                    State = (PatState)reader.ReadByte(),
                },
            out actuation
        );

    public ReadOnlySpan<byte> Encode(BenchHello hello)
    {
        var writer = Begin(Kind.Hello, 3);
        writer.Write(hello.Version);
        writer.Write(hello.Node);
        writer.Write(hello.Terminal);
        return Finish(ref writer);
    }

    public ReadOnlySpan<byte> Encode(in Sensors sensors)
    {
        var writer = Begin(Kind.Sensors, 13);
        var (w, (x, y, z)) = sensors.BodyToJ2000;
        writer.Write(sensors.Time.UnixMicroseconds);
        Write(
            ref writer,
            sensors.Gimbal.AzimuthRad,
            sensors.Gimbal.ElevationRad,
            sensors.Mirror.TipRad,
            sensors.Mirror.TiltRad
        );
        Write(ref writer, sensors.Detector.TipRad, sensors.Detector.TiltRad, sensors.SignalLevel, w, x, y, z);
        writer.Write(sensors.InterlockClosed);
        return Finish(ref writer);
    }

    public ReadOnlySpan<byte> Encode(in Actuation actuation)
    {
        var writer = Begin(Kind.Actuation, 13);
        writer.Write(actuation.DrivesGimbal);
        Write(
            ref writer,
            actuation.Gimbal.AzimuthRad,
            actuation.Gimbal.ElevationRad,
            actuation.GimbalRatePerS.AzimuthRad,
            actuation.GimbalRatePerS.ElevationRad
        );
        Write(
            ref writer,
            actuation.Mirror.TipRad,
            actuation.Mirror.TiltRad,
            actuation.PointAhead.TipRad,
            actuation.PointAhead.TiltRad
        );
        writer.Write(actuation.LaserOn);
        writer.Write(actuation.Partner.Node);
        writer.Write(actuation.Partner.Terminal);
        writer.Write((byte)actuation.State);
        return Finish(ref writer);
    }

    // A later version may add fields at the end.
    private static bool TryDecode<T>(ReadOnlySequence<byte> payload, Kind kind, int fields, Body<T> read, out T message)
        where T : struct
    {
        message = default;
        try
        {
            var reader = new MessagePackReader(payload);
            if (reader.ReadArrayHeader() <= fields || reader.ReadInt32() != (int)kind)
                return false;
            message = read(ref reader);
            return true;
        }
        catch (Exception error)
            when (error is MessagePackSerializationException or EndOfStreamException or OverflowException)
        {
            return false;
        }
    }

    private static void Write(ref MessagePackWriter writer, params scoped ReadOnlySpan<double> values)
    {
        foreach (double value in values)
            writer.Write(value);
    }

    private MessagePackWriter Begin(Kind kind, int fields)
    {
        _payload.ResetWrittenCount();
        var writer = new MessagePackWriter(_payload);
        writer.WriteArrayHeader(1 + fields);
        writer.Write((int)kind);
        return writer;
    }

    private ReadOnlySpan<byte> Finish(scoped ref MessagePackWriter writer)
    {
        writer.Flush();
        _frame.ResetWrittenCount();
        BenchFrames.Write(_frame, _payload.WrittenSpan);
        return _frame.WrittenSpan;
    }
}
