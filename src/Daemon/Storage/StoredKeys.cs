using System.Buffers;
using Fsw.Scheduler.Packing;
using Fsw.Ttc.Frames;
using MessagePack;

namespace Fsw.Daemon.Storage;

/// <summary>What is left of a key that has been retired.</summary>
/// <param name="Successor">The SPI under which the command came.</param>
internal sealed record RetiredKey(int Spi, ulong Fingerprint, int Successor);

/// <summary>What commands have done to the keys of the frame link. Each list is in the order of its commands.</summary>
internal sealed record StoredKeys(IReadOnlyList<SecurityAssociation> Loaded, IReadOnlyList<RetiredKey> Retired)
{
    public static readonly SealedFile Frame = new("fsw-keys", 1, "key file");

    private const int Lists = 2;
    private const int EntryFields = 3;

    public static StoredKeys None { get; } = new([], []);

    public static StoredKeys Decode(byte[] file) => Frame.Read(file, ReadLists);

    public byte[] Encode()
    {
        var content = new ArrayBufferWriter<byte>();
        var writer = new MessagePackWriter(content);
        writer.WriteArrayHeader(Lists);
        writer.WriteArrayHeader(Loaded.Count);
        foreach (var key in Loaded)
        {
            writer.WriteArrayHeader(EntryFields);
            writer.Write(key.Spi);
            writer.Write((int)key.Service);
            writer.Write(key.Key);
        }

        writer.WriteArrayHeader(Retired.Count);
        foreach (var retired in Retired)
        {
            writer.WriteArrayHeader(EntryFields);
            writer.Write(retired.Spi);
            writer.Write(retired.Fingerprint);
            writer.Write(retired.Successor);
        }

        writer.Flush();
        return Frame.Seal(content.WrittenSpan);
    }

    private static StoredKeys ReadLists(ref MessagePackReader reader)
    {
        ReadArrayOf(ref reader, Lists);
        var loaded = ReadList(ref reader, ReadLoaded);
        var retired = ReadList(ref reader, ReadRetired);
        return new(loaded, retired);
    }

    private static List<T> ReadList<T>(ref MessagePackReader reader, FieldReader<T> readEntry)
    {
        int count = reader.ReadArrayHeader();
        List<T> entries = [];
        while (entries.Count < count)
        {
            ReadArrayOf(ref reader, EntryFields);
            entries.Add(readEntry(ref reader));
        }

        return entries;
    }

    private static SecurityAssociation ReadLoaded(ref MessagePackReader reader)
    {
        int spi = reader.ReadUInt16();
        var service = (SecurityService)reader.ReadByte();
        if (!Enum.IsDefined(service))
            throw new InvalidDataException($"key {spi} has the unknown service {service}");
        return new(spi, service, reader.ReadBytes()?.ToArray());
    }

    private static RetiredKey ReadRetired(ref MessagePackReader reader)
    {
        int spi = reader.ReadUInt16();
        ulong fingerprint = reader.ReadUInt64();
        int successor = reader.ReadUInt16();
        return new(spi, fingerprint, successor);
    }

    private static void ReadArrayOf(ref MessagePackReader reader, int fields)
    {
        int found = reader.ReadArrayHeader();
        if (found != fields)
            throw new InvalidDataException($"the key file has an array of {found} fields, expected {fields}");
    }
}
