using System.Buffers.Binary;
using Fsw.Astro;
using Fsw.Astro.Arithmetic;

namespace Fsw.Ttc.Board;

/// <summary>A command that has changed something, or may have.</summary>
/// <param name="AcceptedAtS">In the node's running time, which counts the seconds of all its runs.</param>
public readonly record struct AcceptedCommand(ulong Fingerprint, double AcceptedAtS);

/// <summary>What keeps a command from running again after a restart. It fits one block of the disk.</summary>
/// <remarks>
/// A block starts with [counter, CRC-32C] for the signed link, which is all that the first release wrote and reads.
/// The rest follows, with a CRC-32C of its own.
/// </remarks>
public sealed record CommandRecord
{
    public const int BlockBytes = 4096;
    public const int MaxCommands = 200;

    private const byte Version = 1;
    private const int CrcBytes = sizeof(uint);
    private const int FirstPartBytes = sizeof(ulong) + CrcBytes;

    /// <summary>Rises with every write, to tell the newest copy.</summary>
    public long Generation { get; init; }

    public IReadOnlyList<ChannelCounters> Channels { get; init; } = [];

    /// <inheritdoc cref="ReplayCounters.Floor"/>
    public ulong Floor { get; init; }

    public double RunningS { get; init; }

    /// <summary>Every command that was accepted after this running time is listed.</summary>
    public double CompleteSinceS { get; init; }

    public IReadOnlyList<AcceptedCommand> Commands { get; init; } = [];

    /// <summary>The signed link's counter, or null if that part of the block is damaged.</summary>
    public static ulong? SignedCounterIn(ReadOnlySpan<byte> block)
    {
        if (block.Length < FirstPartBytes || !EndsInItsCrc(block[..FirstPartBytes]))
            return null;
        return BinaryPrimitives.ReadUInt64BigEndian(block);
    }

    /// <summary>Null if the block is damaged, or has only the first part.</summary>
    public static CommandRecord? Decode(byte[] block)
    {
        if (block.Length != BlockBytes || !EndsInItsCrc(block))
            return null;

        using var reader = new BinaryReader(new MemoryStream(block[FirstPartBytes..]));
        if (reader.ReadByte() != Version)
            return null;
        return new CommandRecord
        {
            Generation = reader.ReadInt64(),
            Floor = reader.ReadUInt64(),
            RunningS = reader.ReadDouble(),
            CompleteSinceS = reader.ReadDouble(),
            Channels = ReadList(reader, ReplayCounters.MaxChannels, ReadChannel),
            Commands = ReadList(reader, MaxCommands, ReadCommand),
        };
    }

    public byte[] Encode()
    {
        Invariant.Check(Commands.Count <= MaxCommands, "more commands are remembered than a block holds");
        byte[] block = new byte[BlockBytes];
        ulong signedCounter = new ReplayCounters(Channels, Floor).Of(AuthenticPacket.SignedChannel).LastCommand;
        BinaryPrimitives.WriteUInt64BigEndian(block, signedCounter);
        FillInCrc(block.AsSpan(..FirstPartBytes));

        using var writer = new BinaryWriter(new MemoryStream(block, FirstPartBytes, BlockBytes - FirstPartBytes));
        WriteRest(writer);
        FillInCrc(block);
        return block;
    }

    private static T[] ReadList<T>(BinaryReader reader, int maxCount, Func<BinaryReader, T> read)
    {
        var items = new T[Math.Min(maxCount, reader.ReadByte())];
        for (int at = 0; at < items.Length; at++)
            items[at] = read(reader);
        return items;
    }

    private static ChannelCounters ReadChannel(BinaryReader reader)
    {
        int channel = reader.ReadInt32();
        ulong nextCommand = reader.ReadUInt64();
        ulong nextFile = reader.ReadUInt64();
        return new(channel, nextCommand, nextFile);
    }

    private static AcceptedCommand ReadCommand(BinaryReader reader)
    {
        ulong fingerprint = reader.ReadUInt64();
        double acceptedAtS = reader.ReadDouble();
        return new(fingerprint, acceptedAtS);
    }

    private static bool EndsInItsCrc(ReadOnlySpan<byte> bytes) =>
        BinaryPrimitives.ReadUInt32BigEndian(bytes[^CrcBytes..]) == Checksums.Crc32C(bytes[..^CrcBytes]);

    private static void FillInCrc(Span<byte> bytes) =>
        BinaryPrimitives.WriteUInt32BigEndian(bytes[^CrcBytes..], Checksums.Crc32C(bytes[..^CrcBytes]));

    private void WriteRest(BinaryWriter writer)
    {
        writer.Write(Version);
        writer.Write(Generation);
        writer.Write(Floor);
        writer.Write(RunningS);
        writer.Write(CompleteSinceS);
        writer.Write((byte)Channels.Count);
        foreach (var (channel, nextCommand, nextFile) in Channels)
        {
            writer.Write(channel);
            writer.Write(nextCommand);
            writer.Write(nextFile);
        }

        writer.Write((byte)Commands.Count);
        foreach (var (fingerprint, acceptedAtS) in Commands)
        {
            writer.Write(fingerprint);
            writer.Write(acceptedAtS);
        }
    }
}
