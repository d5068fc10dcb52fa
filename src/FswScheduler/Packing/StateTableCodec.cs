using Fsw.Astro;
using Fsw.Astro.Ephemerides;
using MessagePack;

namespace Fsw.Scheduler.Packing;

/// <summary>Tabled states in a packed plan, as whole numbers: microseconds since the state before, centimetres, and hundredths of a mm/s.</summary>
internal static class StateTableCodec
{
    private const int SegmentFields = 5;
    private const int StateFields = 7;
    private const double UnitsPerKm = 1e5;
    private const double UnitsPerKmPerS = 1e8;

    public static void Write(ref MessagePackWriter writer, StateTable table)
    {
        writer.WriteArrayHeader(table.Segments.Length);
        foreach (var (start, stop, method, degree, states) in table.Segments)
        {
            writer.WriteArrayHeader(SegmentFields);
            foreach (long field in (long[])[start.UnixMicroseconds, stop.UnixMicroseconds, (int)method, degree])
                writer.Write(field);
            writer.WriteWholes([
                .. states.SelectMany(
                    (state, at) =>
                        (long[])
                            [
                                state.Time.UnixMicroseconds - (at > 0 ? states[at - 1].Time : start).UnixMicroseconds,
                                .. Wholes(state.Km * UnitsPerKm),
                                .. Wholes(state.KmPerS * UnitsPerKmPerS),
                            ]
                ),
            ]);
        }
    }

    /// <summary>The reader refuses any count that its bytes could not hold, and the header has bounded those.</summary>
    public static StateTable Read(ref MessagePackReader reader, Planet planet)
    {
        List<StateSegment> segments = [];
        for (int left = reader.ReadArrayHeader(); left > 0; left--)
        {
            reader.ExpectFields(SegmentFields, "a segment of an ephemeris");
            var segment = new StateSegment(
                new(reader.ReadInt64()),
                new(reader.ReadInt64()),
                (Interpolation)reader.ReadInt32(),
                reader.ReadInt32(),
                new OrbitState[reader.ReadArrayHeader() / StateFields]
            );
            var time = segment.Start;
            foreach (ref var state in segment.States.AsSpan())
            {
                state = new(
                    time = new(checked(time.UnixMicroseconds + reader.ReadInt64())),
                    ReadVector(ref reader, UnitsPerKm),
                    ReadVector(ref reader, UnitsPerKmPerS)
                );
            }

            segments.Add(segment);
        }

        return new(planet, [.. segments]);
    }

    private static long[] Wholes(Vector3D vector) =>
        [(long)Math.Round(vector.X), (long)Math.Round(vector.Y), (long)Math.Round(vector.Z)];

    private static Vector3D ReadVector(ref MessagePackReader reader, double units) =>
        new(reader.ReadInt64() / units, reader.ReadInt64() / units, reader.ReadInt64() / units);
}
