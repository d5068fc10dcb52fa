using Fsw.Scheduler.Plans;
using MessagePack;

namespace Fsw.Scheduler.Packing;

/// <summary>The ground's links in a packed plan, as <see cref="DeltaColumns"/>.</summary>
internal static class LinkTable
{
    private const int Columns = 6;

    public static void Write(ref MessagePackWriter writer, IReadOnlyList<Link> links) =>
        DeltaColumns.Write(
            ref writer,
            links.Count,
            row => links[row].Tx.Node,
            row => links[row].Tx.Index,
            row => links[row].Rx.Node,
            row => links[row].Rx.Index,
            row => links[row].StartS,
            row => links[row].EndS
        );

    public static Link[] Read(ref MessagePackReader reader, int rows)
    {
        long[] Column(ref MessagePackReader reader) => DeltaColumns.ReadColumn(ref reader, rows, "a link column");

        reader.ExpectFields(Columns, "the table of the ground's links");
        long[] txNode = Column(ref reader);
        long[] txIndex = Column(ref reader);
        long[] rxNode = Column(ref reader);
        long[] rxIndex = Column(ref reader);
        long[] startS = Column(ref reader);
        long[] endS = Column(ref reader);

        var links = new Link[rows];
        for (int row = 0; row < rows; row++)
        {
            checked
            {
                var tx = new TerminalId(txNode[row], (int)txIndex[row]);
                var rx = new TerminalId(rxNode[row], (int)rxIndex[row]);
                links[row] = new(tx, rx, (int)startS[row], (int)endS[row]);
            }
        }

        return links;
    }
}
