using Fsw.Scheduler.Plans;
using MessagePack;

namespace Fsw.Scheduler.Packing;

/// <summary>A link in every stored format: the array [tx, its terminal, rx, its terminal, start, end].</summary>
public static class LinkCodec
{
    private const int LinkFields = 6;

    public static void Write(ref MessagePackWriter writer, Link link) =>
        writer.WriteWholes(link.Tx.Node, link.Tx.Index, link.Rx.Node, link.Rx.Index, link.StartS, link.EndS);

    public static void Write(ref MessagePackWriter writer, IReadOnlyCollection<Link> links) =>
        writer.WriteList(links, Write);

    public static Link Read(ref MessagePackReader reader)
    {
        reader.ExpectFields(LinkFields, "a link");
        var tx = reader.ReadTerminal();
        var rx = reader.ReadTerminal();
        int startS = reader.ReadInt32();
        int endS = reader.ReadInt32();
        return new(tx, rx, startS, endS);
    }

    /// <summary>The reader refuses a count that its bytes could not hold.</summary>
    public static Link[] ReadAll(ref MessagePackReader reader)
    {
        int allowed = int.MaxValue;
        return reader.ReadList(ref allowed, "links", Read);
    }
}
