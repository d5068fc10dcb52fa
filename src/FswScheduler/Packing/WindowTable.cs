using Fsw.Scheduler.Plans;
using MessagePack;

namespace Fsw.Scheduler.Packing;

/// <summary>The windows of a packed plan, as <see cref="DeltaColumns"/>.</summary>
internal static class WindowTable
{
    private const int Columns = 7;

    public static void Write(ref MessagePackWriter writer, IReadOnlyList<Window> windows)
    {
        var directions = windows.Select(window => DirectionCode.Encode(window.LineOfSight)).ToArray();
        DeltaColumns.Write(
            ref writer,
            windows.Count,
            row => windows[row].Tx,
            row => windows[row].Rx,
            row => windows[row].StartS,
            row => windows[row].EndS,
            row => windows[row].RangeS,
            row => directions[row].Azimuth,
            row => directions[row].Elevation
        );
    }

    public static Window[] Read(ref MessagePackReader reader, int rows)
    {
        long[] Column(ref MessagePackReader reader) => DeltaColumns.ReadColumn(ref reader, rows, "a window column");

        reader.ExpectFields(Columns, "the window table");
        long[] tx = Column(ref reader);
        long[] rx = Column(ref reader);
        long[] startS = Column(ref reader);
        long[] endS = Column(ref reader);
        long[] rangeS = Column(ref reader);
        long[] azimuth = Column(ref reader);
        long[] elevation = Column(ref reader);

        var windows = new Window[rows];
        for (int row = 0; row < rows; row++)
        {
            checked
            {
                var lineOfSight = DirectionCode.Decode((int)azimuth[row], (int)elevation[row]);
                windows[row] = new(tx[row], rx[row], (int)startS[row], (int)endS[row], (int)rangeS[row], lineOfSight);
            }
        }

        return windows;
    }
}
