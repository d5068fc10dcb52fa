using Fsw.Scheduler.Plans;
using MessagePack;

namespace Fsw.Scheduler.Packing;

/// <summary>A link in every stored format: the array [tx, its terminal, rx, its terminal, start, end].</summary>
public static class LinkCodec
{
    public static void Write(ref MessagePackWriter writer, Link link) =>
        writer.WriteWholes(link.Tx.Node, link.Tx.Index, link.Rx.Node, link.Rx.Index, link.StartS, link.EndS);

    public static void Write(ref MessagePackWriter writer, IReadOnlyCollection<Link> links)
    {
        writer.WriteArrayHeader(links.Count);
        foreach (var link in links)
            Write(ref writer, link);
    }

    public static Link Read(ref MessagePackReader reader)
    {
        reader.ExpectFields(6, "a link");
        return new(
            new(reader.ReadInt64(), reader.ReadInt32()),
            new(reader.ReadInt64(), reader.ReadInt32()),
            reader.ReadInt32(),
            reader.ReadInt32()
        );
    }

    /// <summary>The reader refuses a count that its bytes could not hold.</summary>
    public static Link[] ReadAll(ref MessagePackReader reader)
    {
        var links = new Link[reader.ReadArrayHeader()];
        for (int at = 0; at < links.Length; at++)
            links[at] = Read(ref reader);
        return links;
    }
}
