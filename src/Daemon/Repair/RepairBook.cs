using System.Buffers;
using System.Collections.Immutable;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;
using MessagePack;

namespace Fsw.Daemon.Repair;

/// <summary>The repair state: all that a node has agreed under one plan.</summary>
/// <remarks>
/// Invariants. <see cref="RepairContext"/> makes every edit, and checks them there and not when a book is read, since
/// a stored book is input.
/// <list type="bullet">
/// <item>A book is never edited in place. It is stored before any message or event that rests on it goes out.</item>
/// <item>The view is always a schedule of the same plan. It keeps that plan's rules, so it books no terminal twice.
/// </item>
/// <item>A change is recorded once, under its origin and number. Its state moves only as
/// <see cref="Deal.MayBecome"/> allows.</item>
/// <item>The node's own changes, outages and questions all take their numbers from one count.</item>
/// </list>
/// </remarks>
/// <param name="View">
/// The schedule with its repairs: exact for this node's own terminals, and as last heard for all others.
/// </param>
public sealed record RepairBook(Schedule View)
{
    internal static readonly SealedFile Frame = new("fsw-repairs", 1, "stored repairs");

    private const int BookFields = 6;
    private const int DealFields = 8;
    private const int OutageFields = 4;

    public int NextNumber { get; init; } = 1;

    /// <summary>The changes that it has proposed, answered or been told of.</summary>
    public ImmutableList<Deal> Deals { get; init; } = [];

    public ImmutableList<KnownOutage> Outages { get; init; } = [];

    /// <summary>The outages that are more than suspected. Their time may be cut without the partner's word.</summary>
    internal IEnumerable<KnownOutage> SureOutages => Outages.Where(known => known.Certainty != Certainty.Suspected);

    public static uint PlanIdOf(byte[] file) => Frame.Read(file, ReadPlanId);

    /// <summary>Null if the file belongs to another plan.</summary>
    public static RepairBook? Decode(byte[] file, (uint Id, long EpochS) plan, PlanIndex index) =>
        Frame.Read(file, (ref reader) => Read(ref reader, plan, index));

    public byte[] Encode((uint Id, long EpochS) plan)
    {
        var content = new ArrayBufferWriter<byte>();
        var writer = new MessagePackWriter(content);
        writer.WriteArrayHeader(BookFields);
        writer.Write(plan.Id);
        writer.Write(plan.EpochS);
        LinkCodec.Write(ref writer, [.. View.PlainLinks()]);
        writer.Write(NextNumber);

        writer.WriteArrayHeader(Deals.Count);
        foreach (var deal in Deals)
            WriteDeal(ref writer, deal);

        writer.WriteArrayHeader(Outages.Count);
        foreach (var known in Outages)
            WriteOutage(ref writer, known);

        writer.Flush();
        return Frame.Seal(content.WrittenSpan);
    }

    private static uint ReadPlanId(ref MessagePackReader reader)
    {
        reader.ReadArrayHeader();
        return reader.ReadUInt32();
    }

    private static RepairBook? Read(ref MessagePackReader reader, (uint Id, long EpochS) plan, PlanIndex index)
    {
        uint planId = ReadPlanId(ref reader);
        long epochS = reader.ReadInt64();
        if ((planId, epochS) != plan)
            return null;

        var links = LinkCodec.ReadAll(ref reader);
        return new RepairBook(new Schedule(index, links))
        {
            NextNumber = reader.ReadInt32(),
            Deals = ReadRows(ref reader, ReadDeal),
            Outages = ReadRows(ref reader, ReadOutage),
        };
    }

    /// <summary>Reads an array of arrays. An empty one ends it.</summary>
    private static ImmutableList<T> ReadRows<T>(ref MessagePackReader reader, FieldReader<T> readRow)
    {
        var rows = ImmutableList.CreateBuilder<T>();
        int count = reader.ReadArrayHeader();
        while (rows.Count < count)
        {
            int fields = reader.ReadArrayHeader();
            if (fields == 0)
                break;
            rows.Add(readRow(ref reader));
        }

        return rows.ToImmutable();
    }

    private static Deal ReadDeal(ref MessagePackReader reader)
    {
        long origin = reader.ReadInt64();
        int number = reader.ReadInt32();
        long partner = reader.ReadInt64();
        var kind = (ChangeKind)reader.ReadByte();
        var state = (DealState)reader.ReadByte();
        int openedS = reader.ReadInt32();
        int repair = reader.ReadInt32();
        var span = LinkCodec.Read(ref reader);
        return new Deal(origin, number, partner, kind, span, state, openedS, repair);
    }

    private static void WriteDeal(ref MessagePackWriter writer, Deal deal)
    {
        writer.WriteArrayHeader(DealFields);
        writer.Write(deal.Origin);
        writer.Write(deal.Number);
        writer.Write(deal.Partner);
        writer.Write((byte)deal.Kind);
        writer.Write((byte)deal.State);
        writer.Write(deal.OpenedS);
        writer.Write(deal.Repair);
        LinkCodec.Write(ref writer, deal.Span);
    }

    private static KnownOutage ReadOutage(ref MessagePackReader reader)
    {
        long origin = reader.ReadInt64();
        int number = reader.ReadInt32();
        var certainty = (Certainty)reader.ReadByte();
        var span = LinkCodec.Read(ref reader);
        return KnownOutage.Of(origin, number, certainty, span);
    }

    private static void WriteOutage(ref MessagePackWriter writer, KnownOutage known)
    {
        writer.WriteArrayHeader(OutageFields);
        writer.Write(known.Origin);
        writer.Write(known.Number);
        writer.Write((byte)known.Certainty);
        LinkCodec.Write(ref writer, known.Span);
    }
}
