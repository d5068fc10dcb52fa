using System.Buffers;
using Fsw.Scheduler.Plans;
using MessagePack;

namespace Fsw.Scheduler.Packing;

/// <summary>A stored change between two nodes. Its kind and state are numbered as in the dictionary.</summary>
public sealed class StoredChange
{
    public long Origin { get; init; }

    public int Number { get; init; }

    public long Partner { get; init; }

    public byte Kind { get; init; }

    public byte State { get; init; }

    public int OpenedS { get; init; }

    public int Repair { get; init; }

    public Link Span { get; init; }
}

/// <summary>A report of an outage, as it is stored. Its certainty is numbered as in the dictionary.</summary>
public sealed class StoredOutage
{
    public long Origin { get; init; }

    public int Number { get; init; }

    public byte Certainty { get; init; }

    /// <summary>The terminal stands at both ends, with a negative index for a whole node.</summary>
    public Link Span { get; init; }
}

/// <summary>The layout in which a daemon stores its repairs of one plan, and which the ground can read.</summary>
public sealed class RepairsFile
{
    // The first release wrote only the first six fields, and passes over the other.
    private const int FirstReleaseFields = 6;
    private const int FileFields = 7;
    private const int ChangeFields = 8;
    private const int OutageFields = 4;

    public static SealedFile Frame { get; } = new("fsw-repairs", 1, "stored repairs");

    public uint PlanId { get; init; }

    /// <summary>The start with which the plan was activated, in Unix seconds.</summary>
    public long EpochS { get; init; }

    /// <summary>The schedule with its repairs.</summary>
    public required IReadOnlyList<Link> Links { get; init; }

    public int NextNumber { get; init; }

    public required IReadOnlyList<StoredChange> Changes { get; init; }

    public required IReadOnlyList<StoredOutage> Outages { get; init; }

    /// <summary>The cost of all the links that the node has asked for to meet deadlines.</summary>
    public double DisplacedTbit { get; init; }

    /// <exception cref="InvalidDataException">The file is of another kind, damaged or too new.</exception>
    public static RepairsFile Decode(byte[] file) => Frame.Read(file, Read);

    public byte[] Encode()
    {
        var content = new ArrayBufferWriter<byte>();
        var writer = new MessagePackWriter(content);
        writer.WriteArrayHeader(DisplacedTbit > 0 ? FileFields : FirstReleaseFields);
        writer.Write(PlanId);
        writer.Write(EpochS);
        LinkCodec.Write(ref writer, Links);
        writer.Write(NextNumber);

        writer.WriteArrayHeader(Changes.Count);
        foreach (var change in Changes)
            WriteChange(ref writer, change);

        writer.WriteArrayHeader(Outages.Count);
        foreach (var outage in Outages)
            WriteOutage(ref writer, outage);

        if (DisplacedTbit > 0)
            writer.Write(DisplacedTbit);
        writer.Flush();
        return Frame.Seal(content.WrittenSpan);
    }

    private static RepairsFile Read(ref MessagePackReader reader)
    {
        int fields = reader.ReadArrayHeader();
        return new()
        {
            PlanId = reader.ReadUInt32(),
            EpochS = reader.ReadInt64(),
            Links = LinkCodec.ReadAll(ref reader),
            NextNumber = reader.ReadInt32(),
            Changes = ReadRows(ref reader, ReadChange),
            Outages = ReadRows(ref reader, ReadOutage),
            DisplacedTbit = fields > FirstReleaseFields ? reader.ReadDouble() : 0,
        };
    }

    /// <summary>Reads an array of arrays. An empty one ends it.</summary>
    private static List<T> ReadRows<T>(ref MessagePackReader reader, FieldReader<T> readRow)
    {
        List<T> rows = [];
        int count = reader.ReadArrayHeader();
        while (rows.Count < count)
        {
            int fields = reader.ReadArrayHeader();
            if (fields == 0)
                break;
            rows.Add(readRow(ref reader));
        }

        return rows;
    }

    private static StoredChange ReadChange(ref MessagePackReader reader) =>
        new()
        {
            Origin = reader.ReadInt64(),
            Number = reader.ReadInt32(),
            Partner = reader.ReadInt64(),
            Kind = reader.ReadByte(),
            State = reader.ReadByte(),
            OpenedS = reader.ReadInt32(),
            Repair = reader.ReadInt32(),
            Span = LinkCodec.Read(ref reader),
        };

    private static void WriteChange(ref MessagePackWriter writer, StoredChange change)
    {
        writer.WriteArrayHeader(ChangeFields);
        writer.Write(change.Origin);
        writer.Write(change.Number);
        writer.Write(change.Partner);
        writer.Write(change.Kind);
        writer.Write(change.State);
        writer.Write(change.OpenedS);
        writer.Write(change.Repair);
        LinkCodec.Write(ref writer, change.Span);
    }

    private static StoredOutage ReadOutage(ref MessagePackReader reader) =>
        new()
        {
            Origin = reader.ReadInt64(),
            Number = reader.ReadInt32(),
            Certainty = reader.ReadByte(),
            Span = LinkCodec.Read(ref reader),
        };

    private static void WriteOutage(ref MessagePackWriter writer, StoredOutage outage)
    {
        writer.WriteArrayHeader(OutageFields);
        writer.Write(outage.Origin);
        writer.Write(outage.Number);
        writer.Write(outage.Certainty);
        LinkCodec.Write(ref writer, outage.Span);
    }
}
