using MessagePack;

namespace Fsw.Scheduler.Packing;

/// <summary>
/// A table of whole numbers as an array of columns, each value less the one above it. Neighbours are alike, so most
/// values take a byte and compress well.
/// </summary>
internal static class DeltaColumns
{
    /// <param name="columns">Each gives its value in a row.</param>
    public static void Write(ref MessagePackWriter writer, int rows, params Func<int, long>[] columns)
    {
        writer.WriteArrayHeader(columns.Length);
        foreach (var column in columns)
        {
            writer.WriteArrayHeader(rows);
            long above = 0;
            for (int row = 0; row < rows; row++)
            {
                long value = column(row);
                writer.Write(value - above);
                above = value;
            }
        }
    }

    public static long[] ReadColumn(ref MessagePackReader reader, int rows, string what)
    {
        reader.ExpectFields(rows, what);
        long[] column = new long[rows];
        long value = 0;
        for (int row = 0; row < rows; row++)
        {
            value += reader.ReadInt64();
            column[row] = value;
        }

        return column;
    }
}
