using Fsw.Scheduler.Plans;
using MessagePack;

namespace Fsw.Scheduler.Packing;

/// <summary>
/// The windows as seven columns, each value less the one above it. Neighbours are alike, so most values take a byte
/// and compress well.
/// </summary>
internal static class WindowColumns
{
    private const int Count = 7;

    public static void Write(ref MessagePackWriter writer, IReadOnlyList<Window> windows)
    {
        var directions = windows.Select(window => DirectionCode.Encode(window.LineOfSight)).ToArray();
        writer.WriteArrayHeader(Count);
        Func<int, long>[] columns =
        [
            row => windows[row].Tx,
            row => windows[row].Rx,
            row => windows[row].StartS,
            row => windows[row].EndS,
            row => windows[row].RangeS,
            row => directions[row].Azimuth,
            row => directions[row].Elevation,
        ];
        foreach (var column in columns)
        {
            writer.WriteArrayHeader(windows.Count);
            for (int row = 0; row < windows.Count; row++)
                writer.Write(column(row) - (row > 0 ? column(row - 1) : 0));
        }
    }

    public static Window[] Read(ref MessagePackReader reader, int rows)
    {
        reader.ExpectFields(Count, "the window table");
        long[] tx = ReadColumn(ref reader, rows),
            rx = ReadColumn(ref reader, rows);
        long[] startS = ReadColumn(ref reader, rows),
            endS = ReadColumn(ref reader, rows),
            rangeS = ReadColumn(ref reader, rows);
        long[] azimuth = ReadColumn(ref reader, rows),
            elevation = ReadColumn(ref reader, rows);
        var windows = new Window[rows];
        for (int row = 0; row < rows; row++)
        {
            windows[row] = checked(
                new(
                    tx[row],
                    rx[row],
                    (int)startS[row],
                    (int)endS[row],
                    (int)rangeS[row],
                    DirectionCode.Decode((int)azimuth[row], (int)elevation[row])
                )
            );
        }

        return windows;
    }

    private static long[] ReadColumn(ref MessagePackReader reader, int rows)
    {
        reader.ExpectFields(rows, "a window column");
        long[] column = new long[rows];
        long value = 0;
        for (int row = 0; row < rows; row++)
            column[row] = value += reader.ReadInt64();
        return column;
    }
}
