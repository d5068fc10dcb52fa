using System.Formats.Cbor;
using System.Runtime.InteropServices;

namespace Fsw.BundleAgent.Bundles;

/// <summary>
/// A decoded bundle (RFC 9171 section 4). It points into the bytes that it was read from, and is used again for the
/// next.
/// </summary>
public sealed class Bundle
{
    internal const int Version = 7;

    /// <summary>Of canonical blocks. Each takes memory, and forwarding compares their numbers in pairs.</summary>
    internal const int MaxBlocks = 1024;

    private const ulong PrimaryBlockNumber = 0;

    private readonly CborReader _reader = new(ReadOnlyMemory<byte>.Empty, CborConformanceMode.Lax);
    private readonly List<Block> _blocks = [];
    private SecurityTargets? _securityTargets;

    public ReadOnlyMemory<byte> Encoded { get; private set; }

    public PrimaryBlock Primary { get; private set; }

    public ReadOnlyMemory<byte> EncodedPrimary { get; private set; }

    /// <summary>The payload block is the last. Numbers may repeat, as they do in ION's fragments.</summary>
    public ReadOnlySpan<Block> Blocks => CollectionsMarshal.AsSpan(_blocks);

    public ReadOnlyMemory<byte> Payload => _blocks[^1].Data;

    public Endpoint? PreviousNode { get; private set; }

    public long? AgeMs { get; private set; }

    public (ulong Limit, ulong Count)? Hops { get; private set; }

    public Priority Priority { get; private set; }

    /// <summary>When it is wanted, in DTN time, or null.</summary>
    internal long? DueMs { get; private set; }

    /// <summary>Whether enough was read to name it in a status report, even if the rest was then refused.</summary>
    internal bool IsIdentified => !EncodedPrimary.IsEmpty && (!Primary.IsFragment || HasPayloadBlock);

    internal bool HasSecurityBlocks { get; private set; }

    private int Position => Encoded.Length - _reader.BytesRemaining;

    private bool HasPayloadBlock => _blocks.Count > 0 && _blocks[^1].Type == BlockType.Payload;

    /// <summary>Reads the bundle that the bytes start with, and checks its CRCs.</summary>
    /// <exception cref="InvalidDataException">They start with no well-formed bundle.</exception>
    public Bundle Read(ReadOnlyMemory<byte> bytes)
    {
        Encoded = bytes;
        EncodedPrimary = default;
        PreviousNode = null;
        AgeMs = null;
        Hops = null;
        Priority = Priority.Normal;
        DueMs = null;
        HasSecurityBlocks = false;
        _blocks.Clear();
        try
        {
            ReadBlocks();
            MarkEncrypted();
            foreach (var block in Blocks)
                ReadBlockData(block);
        }
        catch (Exception error) when (CborPairs.IsRefusal(error))
        {
            throw new InvalidDataException($"the bundle is cut short or malformed: {error.Message}", error);
        }

        // The age may be encrypted, and RFC 9173's examples have none.
        if (Primary.CreatedMs == 0 && AgeMs is null && !HasSecurityBlocks)
            throw new InvalidDataException("the bundle has neither a creation time nor an age");
        return this;
    }

    /// <summary>When its lifetime ends, in DTN time.</summary>
    public long ExpiresMs(long arrivedMs)
    {
        long createdMs = Primary.CreatedMs != 0 ? Primary.CreatedMs : arrivedMs - AgeMs.GetValueOrDefault();
        return createdMs + Primary.LifetimeMs;
    }

    private void ReadBlocks()
    {
        _reader.Reset(Encoded);
        int? items = _reader.ReadStartArray();
        if (items is not null)
            throw new InvalidDataException("the bundle is not an array of indefinite length");

        ReadPrimaryBlock();
        while (!HasPayloadBlock)
            ReadCanonicalBlock();

        if (_reader.PeekState() != CborReaderState.EndArray)
            throw new InvalidDataException("the bundle goes on after its payload block");
        _reader.ReadEndArray();
        Encoded = Encoded[..Position];
    }

    private void ReadPrimaryBlock()
    {
        int start = Position;
        int? items = _reader.ReadStartArray();
        ulong version = _reader.ReadUInt64();
        if (version != Version)
            throw new InvalidDataException($"the bundle has version {version}, expected {Version}");

        var controls = (BundleControls)_reader.ReadUInt64();
        var crc = ReadCrcType();
        var destination = Endpoint.Read(_reader);
        var source = Endpoint.Read(_reader);
        var reportTo = Endpoint.Read(_reader);
        var (creationTime, sequence) = _reader.ReadPair();
        ulong lifetime = _reader.ReadUInt64();
        long createdMs = DtnTime.Bounded(creationTime);
        long lifetimeMs = DtnTime.Bounded(lifetime);
        Primary = new(controls, crc, destination, source, reportTo, createdMs, sequence, lifetimeMs);

        int expectedItems = Primary.Items;
        if (items != expectedItems)
            throw new InvalidDataException($"the primary block has {items} items, expected {expectedItems}");
        if (Primary.IsFragment)
        {
            long fragmentOffset = checked((long)_reader.ReadUInt64());
            long wholeBytes = checked((long)_reader.ReadUInt64());
            Primary = Primary with { FragmentOffset = fragmentOffset, WholeBytes = wholeBytes };
        }

        EncodedPrimary = EndBlock(start, crc, PrimaryBlockNumber);
    }

    private void ReadCanonicalBlock()
    {
        if (_blocks.Count == MaxBlocks)
            throw new InvalidDataException($"the bundle has more than {MaxBlocks} blocks");
        if (_reader.PeekState() == CborReaderState.EndArray)
            throw new InvalidDataException("the bundle has no payload block");

        int start = Position;
        int? items = _reader.ReadStartArray();
        var type = (BlockType)_reader.ReadUInt64();
        ulong number = _reader.ReadUInt64();
        var controls = (BlockControls)_reader.ReadUInt64();
        var crc = ReadCrcType();
        if (items != Block.Items(crc))
        {
            throw new InvalidDataException(
                $"block {number} has {items} items, which does not go with CRC type {(int)crc}"
            );
        }

        var data = _reader.ReadDefiniteLengthByteString();
        var encoded = EndBlock(start, crc, number);
        _blocks.Add(new(type, number, controls, crc, data, encoded));
        HasSecurityBlocks |= _blocks[^1].IsSecurity;
    }

    private void MarkEncrypted()
    {
        if (!HasSecurityBlocks)
            return;
        _securityTargets ??= new();
        _securityTargets.MarkEncrypted(CollectionsMarshal.AsSpan(_blocks));
    }

    private CrcType ReadCrcType()
    {
        ulong type = _reader.ReadUInt64();
        if (type > (ulong)CrcType.Castagnoli)
            throw new InvalidDataException($"a block has CRC type {type}, expected 0, 1 or 2");
        return (CrcType)type;
    }

    /// <summary>Reads and checks a block's CRC, and gives the whole block.</summary>
    private ReadOnlyMemory<byte> EndBlock(int start, CrcType crc, ulong number)
    {
        int crcBytes = 0;
        if (crc != CrcType.None)
            crcBytes = _reader.ReadDefiniteLengthByteString().Length;
        _reader.ReadEndArray();

        var encoded = Encoded[start..Position];
        if (crcBytes != BlockCrc.Bytes(crc) || !BlockCrc.IsGood(encoded.Span, crc))
            throw new InvalidDataException($"block {number} fails its CRC");
        return encoded;
    }

    private void ReadBlockData(in Block block)
    {
        if (block.IsEncrypted && block.Type != BlockType.Payload)
            return;

        _reader.Reset(block.Data);
        switch (block.Type)
        {
            case BlockType.PreviousNode when PreviousNode is null:
                PreviousNode = Endpoint.Read(_reader);
                break;
            case BlockType.Age when AgeMs is null:
                ulong age = _reader.ReadUInt64();
                AgeMs = DtnTime.Bounded(age);
                break;
            case BlockType.HopCount when Hops is null:
                Hops = _reader.ReadPair();
                break;
            case BlockType.PreviousNode or BlockType.Age or BlockType.HopCount:
                throw new InvalidDataException($"the bundle has two blocks of type {(long)block.Type}");
            case BlockType.QualityOfService:
                Priority = QualityOfService.Read(block.Data.Span) ?? Priority;
                break;
            case BlockType.Deadline:
                DueMs = Deadline.Read(block.Data.Span) ?? DueMs;
                break;
            case BlockType.Payload when Primary.IsFragment:
                CheckFragmentFits(block.Data.Length);
                break;
        }
    }

    private void CheckFragmentFits(int payloadBytes)
    {
        long offset = Primary.FragmentOffset;
        long wholeBytes = Primary.WholeBytes;
        if (offset > wholeBytes - payloadBytes)
        {
            throw new InvalidDataException(
                $"the fragment at {offset} has {payloadBytes} bytes, and runs past the whole of {wholeBytes}"
            );
        }
    }
}
