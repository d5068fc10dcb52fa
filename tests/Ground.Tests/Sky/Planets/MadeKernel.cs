using System.Buffers.Binary;
using System.Text;
using Fsw.Ground.Sky.Planets;

namespace Fsw.Ground.Tests.Sky.Planets;

/// <summary>
/// A segment whose body is at x = <paramref name="Km"/> + t, y = t² / 1,000 and z = its number, for t in seconds.
/// </summary>
internal sealed record MadeSegment(int Target, int Centre, double Km)
{
    public const double RecordS = 1000;

    public double StartS { get; init; }

    public int Records { get; init; } = 4;

    public int Type { get; init; } = 2;

    public int Frame { get; init; } = 1;

    public double EndS => StartS + (Records * RecordS);

    public IEnumerable<double> Words()
    {
        const double radiusS = RecordS / 2;
        const double halfSquare = radiusS * radiusS / 2;
        for (int record = 0; record < Records; record++)
        {
            double middleS = StartS + (record * RecordS) + radiusS;
            double[] x = [Km + middleS, radiusS, 0];
            double[] y = [((middleS * middleS) + halfSquare) / 1000, 2 * middleS * radiusS / 1000, halfSquare / 1000];
            double[] velocities = Type == 3 ? [1, 0, 0, middleS / 500, radiusS / 500, 0, 0, 0, 0] : [];
            foreach (double word in (double[])[middleS, radiusS, .. x, .. y, Target, 0, 0, .. velocities])
                yield return word;
        }

        foreach (double word in (double[])[StartS, RecordS, Type == 3 ? 20 : 11, Records])
            yield return word;
    }
}

/// <summary>Writes small SPK kernels.</summary>
internal static class MadeKernel
{
    private const int RecordBytes = 1024;
    private const int SummariesInList = 25;

    public static MadeSegment[] Whole =>
        [new(3, 0, 3e6), new(4, 0, 4e6), new(10, 0, 1e4), new(301, 3, 3e5), new(399, 3, -4e3)];

    public static SolarSystem Open(byte[] bytes) => new KernelPlanets(new MemoryStream(bytes), "made.bsp");

    public static byte[] Bytes(IReadOnlyList<MadeSegment> segments, bool isBigEndian = false)
    {
        // The first record is followed by each list and the record of its names, and then by the data.
        int lists = (segments.Count + SummariesInList - 1) / SummariesInList;
        int at = (1 + (2 * lists)) * RecordBytes;
        byte[] bytes = new byte[at + (8 * segments.Sum(segment => segment.Words().Count()))];
        Text(0, "DAF/SPK ");
        Integer(8, 2);
        Integer(12, 6);
        Integer(76, 2);
        Text(88, isBigEndian ? "BIG-IEEE" : "LTL-IEEE");
        Text(699, "FTPSTR:\r:\n:\r\n:\r\0:\u0081:\u0010\u00CE:ENDFTP");

        foreach (var (list, chunk) in segments.Chunk(SummariesInList).Index())
        {
            int listAt = (1 + (2 * list)) * RecordBytes;
            Number(listAt, list + 1 < lists ? 4 + (2 * list) : 0);
            Number(listAt + 16, chunk.Length);
            foreach (var (index, segment) in chunk.Index())
                Segment(listAt + 24 + (40 * index), segment);
        }

        return bytes;

        void Segment(int summaryAt, MadeSegment segment)
        {
            int firstWord = (at / 8) + 1;
            foreach (double word in segment.Words())
            {
                Number(at, word);
                at += 8;
            }

            Number(summaryAt, segment.StartS);
            Number(summaryAt + 8, segment.EndS);
            int[] fields = [segment.Target, segment.Centre, segment.Frame, segment.Type, firstWord, at / 8];
            foreach (var (index, field) in fields.Index())
                Integer(summaryAt + 16 + (4 * index), field);
        }

        void Text(int offset, string text) => Encoding.Latin1.GetBytes(text).CopyTo(bytes, offset);

        void Integer(int offset, int value)
        {
            BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(offset), value);
            if (isBigEndian)
                Array.Reverse(bytes, offset, 4);
        }

        void Number(int offset, double value)
        {
            BinaryPrimitives.WriteDoubleLittleEndian(bytes.AsSpan(offset), value);
            if (isBigEndian)
                Array.Reverse(bytes, offset, 8);
        }
    }
}
