using Fsw.Astro;
using Fsw.Astro.Ephemerides;
using MessagePack;

namespace Fsw.Scheduler.Packing;

/// <summary>
/// Tabled states in a packed plan, as whole numbers: microseconds since the state before, centimetres, and hundredths
/// of a mm/s.
/// </summary>
internal static class StateTableCodec
{
    private const int SegmentFields = 5;
    private const int StateFields = 7;
    private const double UnitsPerKm = 1e5;
    private const double UnitsPerKmPerS = 1e8;

    public static void Write(ref MessagePackWriter writer, StateTable table) =>
        writer.WriteList(table.Segments, WriteSegment);

    /// <summary>The reader refuses any count that its bytes could not hold, and the header has bounded those.</summary>
    public static StateTable Read(ref MessagePackReader reader, Planet planet)
    {
        int allowed = int.MaxValue;
        var segments = reader.ReadList(ref allowed, "segments", ReadSegment);
        return new(planet, segments);
    }

    private static void WriteSegment(ref MessagePackWriter writer, StateSegment segment)
    {
        writer.WriteArrayHeader(SegmentFields);
        writer.Write(segment.Start.UnixMicroseconds);
        writer.Write(segment.Stop.UnixMicroseconds);
        writer.Write((int)segment.Method);
        writer.Write(segment.Degree);
        writer.WriteArrayHeader(StateFields * segment.States.Length);
        var previous = segment.Start;
        foreach (var state in segment.States)
        {
            writer.Write(state.Time.UnixMicroseconds - previous.UnixMicroseconds);
            WriteVector(ref writer, state.Km * UnitsPerKm);
            WriteVector(ref writer, state.KmPerS * UnitsPerKmPerS);
            previous = state.Time;
        }
    }

    private static StateSegment ReadSegment(ref MessagePackReader reader)
    {
        reader.ExpectFields(SegmentFields, "a segment of an ephemeris");
        var start = new Instant(reader.ReadInt64());
        var stop = new Instant(reader.ReadInt64());
        var method = (Interpolation)reader.ReadInt32();
        int degree = reader.ReadInt32();
        int figures = reader.ReadArrayHeader();

        var states = new OrbitState[figures / StateFields];
        var time = start;
        for (int at = 0; at < states.Length; at++)
        {
            long stepMicroseconds = reader.ReadInt64();
            time = new(checked(time.UnixMicroseconds + stepMicroseconds));
            var km = ReadVector(ref reader, UnitsPerKm);
            var kmPerS = ReadVector(ref reader, UnitsPerKmPerS);
            states[at] = new(time, km, kmPerS);
        }

        return new(start, stop, method, degree, states);
    }

    private static void WriteVector(ref MessagePackWriter writer, Vector3D units)
    {
        writer.Write((long)Math.Round(units.X));
        writer.Write((long)Math.Round(units.Y));
        writer.Write((long)Math.Round(units.Z));
    }

    private static Vector3D ReadVector(ref MessagePackReader reader, double unitsPerOne)
    {
        long x = reader.ReadInt64();
        long y = reader.ReadInt64();
        long z = reader.ReadInt64();
        return new(x / unitsPerOne, y / unitsPerOne, z / unitsPerOne);
    }
}
