using System.Buffers;
using System.Collections.Immutable;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;
using MessagePack;

namespace Fsw.Daemon.Repair;

public enum DealState : byte
{
    /// <summary>Ours, and held back until the earlier stages of its repair are answered.</summary>
    Queued,
    Offered,

    /// <summary>Ours, and the partner is making room.</summary>
    Awaited,

    /// <summary>Our add, which the partner has booked, and which waits for our own terminal to be free.</summary>
    Accepted,

    /// <summary>Our add, booked at both ends and being confirmed.</summary>
    Booked,

    /// <summary>Our cut, made without waiting because the link had failed, and repeated until it is answered.</summary>
    Released,

    /// <summary>Another's add, for which this node is making room.</summary>
    Reserved,

    /// <summary>Another's add, booked here and not yet confirmed.</summary>
    Tentative,
    Done,
    Dead,
}

/// <summary>One change between two nodes, as one of them records it.</summary>
/// <param name="Repair">The number of the first change of the repair that it belongs to.</param>
public sealed record Deal(
    long Origin,
    int Number,
    long Partner,
    ChangeKind Kind,
    Link Span,
    DealState State,
    int OpenedS,
    int Repair = 0
);

/// <summary>An outage, by the latest word of the node that reported it.</summary>
public sealed record KnownOutage(long Origin, int Number, Certainty Certainty, Outage Outage)
{
    internal Link Span =>
        new(
            new(Outage.Node, Outage.Terminal ?? -1),
            new(Outage.Node, Outage.Terminal ?? -1),
            Outage.StartS,
            Outage.EndS
        );

    internal static KnownOutage Of(long origin, int number, Certainty certainty, Link span) =>
        new(
            origin,
            number,
            certainty,
            new(span.Tx.Node, span.Tx.Index < 0 ? null : span.Tx.Index, span.StartS, span.EndS)
        );

    /// <summary>Whether both speak of one outage. Only its end changes from one word to the next.</summary>
    internal bool IsSameAs(KnownOutage other) =>
        (Origin, Certainty, Outage with { EndS = 0 })
        == (other.Origin, other.Certainty, other.Outage with { EndS = 0 });
}

/// <summary>All that a node has agreed under one plan. It is stored before any message that rests on it is sent.</summary>
/// <param name="View">The schedule with its repairs: exact for this node's own terminals, and as last heard for all others.</param>
public sealed record RepairBook(Schedule View)
{
    internal static readonly SealedFile Frame = new("fsw-repairs", 1, "stored repairs");

    public int NextNumber { get; init; } = 1;

    public ImmutableList<Deal> Deals { get; init; } = [];

    public ImmutableList<KnownOutage> Outages { get; init; } = [];

    /// <summary>The outages that are more than suspected. Their time may be cut without the partner's word.</summary>
    internal IEnumerable<KnownOutage> SureOutages => Outages.Where(known => known.Certainty != Certainty.Suspected);

    public static uint PlanIdOf(byte[] file) => Frame.Read(file, static (ref reader) =>
        {
            reader.ReadArrayHeader();
            return reader.ReadUInt32();
        });

    /// <summary>Null if the file belongs to another plan.</summary>
    public static RepairBook? Decode(byte[] file, (uint Id, long EpochS) plan, PlanIndex index) =>
        Frame.Read(file, (ref reader) =>
        {
            reader.ReadArrayHeader();
            if ((reader.ReadUInt32(), reader.ReadInt64()) != plan)
                return null;
            var book = new RepairBook(new Schedule(index, LinkCodec.ReadAll(ref reader)))
            {
                NextNumber = reader.ReadInt32(),
            };
            for (int left = reader.ReadArrayHeader(); left > 0 && reader.ReadArrayHeader() > 0; left--)
            {
                var deal = new Deal(
                    reader.ReadInt64(),
                    reader.ReadInt32(),
                    reader.ReadInt64(),
                    (ChangeKind)reader.ReadByte(),
                    default,
                    (DealState)reader.ReadByte(),
                    reader.ReadInt32(),
                    reader.ReadInt32()
                );
                book = book with { Deals = book.Deals.Add(deal with { Span = LinkCodec.Read(ref reader) }) };
            }

            for (int left = reader.ReadArrayHeader(); left > 0 && reader.ReadArrayHeader() > 0; left--)
            {
                book = book with
                {
                    Outages = book.Outages.Add(
                        KnownOutage.Of(
                            reader.ReadInt64(),
                            reader.ReadInt32(),
                            (Certainty)reader.ReadByte(),
                            LinkCodec.Read(ref reader)
                        )
                    ),
                };
            }

            return book;
        });

    public byte[] Encode((uint Id, long EpochS) plan)
    {
        var content = new ArrayBufferWriter<byte>();
        var writer = new MessagePackWriter(content);
        writer.WriteArrayHeader(6);
        writer.Write(plan.Id);
        writer.Write(plan.EpochS);
        LinkCodec.Write(ref writer, [.. View.PlainLinks()]);
        writer.Write(NextNumber);
        writer.WriteArrayHeader(Deals.Count);
        foreach (var deal in Deals)
        {
            WriteRow(
                ref writer,
                [deal.Origin, deal.Number, deal.Partner, (byte)deal.Kind, (byte)deal.State, deal.OpenedS, deal.Repair],
                deal.Span
            );
        }

        writer.WriteArrayHeader(Outages.Count);
        foreach (var known in Outages)
            WriteRow(ref writer, [known.Origin, known.Number, (byte)known.Certainty], known.Span);
        writer.Flush();
        return Frame.Seal(content.WrittenSpan);
    }

    private static void WriteRow(ref MessagePackWriter writer, long[] fields, Link span)
    {
        writer.WriteArrayHeader(fields.Length + 1);
        foreach (long field in fields)
            writer.Write(field);
        LinkCodec.Write(ref writer, span);
    }
}
