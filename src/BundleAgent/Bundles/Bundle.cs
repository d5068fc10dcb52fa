using System.Formats.Cbor;

namespace Fsw.BundleAgent.Bundles;

/// <summary>A decoded bundle (RFC 9171 section 4). It points into the bytes that it was read from, and is used again for the next.</summary>
public sealed class Bundle
{
    internal const int Version = 7;

    private const int MostBlocks = 64;

    private readonly CborReader _reader = new(ReadOnlyMemory<byte>.Empty, CborConformanceMode.Lax);
    private readonly List<Block> _blocks = [];

    public ReadOnlyMemory<byte> Encoded { get; private set; }

    public PrimaryBlock Primary { get; private set; }

    public ReadOnlyMemory<byte> EncodedPrimary { get; private set; }

    /// <summary>The payload block is the last. Numbers may repeat, as they do in ION's fragments.</summary>
    public ReadOnlySpan<Block> Blocks => System.Runtime.InteropServices.CollectionsMarshal.AsSpan(_blocks);

    public ReadOnlyMemory<byte> Payload => _blocks[^1].Data;

    public Endpoint? PreviousNode { get; private set; }

    public long? AgeMs { get; private set; }

    public (ulong Limit, ulong Count)? Hops { get; private set; }

    public Priority Priority { get; private set; }

    /// <summary>Reads the bundle that the bytes start with, and checks its CRCs.</summary>
    /// <exception cref="InvalidDataException">They start with no well-formed bundle.</exception>
    public Bundle Read(ReadOnlyMemory<byte> bytes)
    {
        (Encoded, PreviousNode, AgeMs, Hops, Priority) = (bytes, null, null, null, Priority.Normal);
        _blocks.Clear();
        try
        {
            _reader.Reset(bytes);
            if (_reader.ReadStartArray() is not null)
                throw new InvalidDataException("the bundle is not an array of indefinite length");
            ReadPrimary();
            while (_blocks is not [.., { Type: BlockType.Payload }])
                ReadBlock();
            if (_reader.PeekState() != CborReaderState.EndArray)
                throw new InvalidDataException("the bundle goes on after its payload block");
            _reader.ReadEndArray();
            Encoded = bytes[..Position];
            foreach (var block in Blocks)
                Understand(block);
        }
        catch (Exception error) when (CborPairs.IsRefusal(error))
        {
            throw new InvalidDataException($"the bundle is cut short or malformed: {error.Message}", error);
        }

        return Primary.CreatedMs != 0 || AgeMs is not null
            ? this
            : throw new InvalidDataException("the bundle has neither a creation time nor an age");
    }

    /// <summary>When its lifetime ends, in DTN time.</summary>
    public long ExpiresMs(long arrivedMs) =>
        Primary.LifetimeMs + (Primary.CreatedMs != 0 ? Primary.CreatedMs : arrivedMs - AgeMs.GetValueOrDefault());

    private int Position => Encoded.Length - _reader.BytesRemaining;

    private void ReadPrimary()
    {
        int start = Position;
        int? items = _reader.ReadStartArray();
        if (_reader.ReadUInt64() is not Version and var version)
            throw new InvalidDataException($"the bundle has version {version}, expected {Version}");
        var (controls, crc) = ((BundleControls)_reader.ReadUInt64(), ReadCrcType());
        var (destination, source, reportTo) = (Endpoint.Read(_reader), Endpoint.Read(_reader), Endpoint.Read(_reader));
        var (createdMs, sequence) = _reader.ReadPair();
        Primary = new(
            controls,
            crc,
            destination,
            source,
            reportTo,
            DtnTime.Bounded(createdMs),
            sequence,
            DtnTime.Bounded(_reader.ReadUInt64())
        );
        int expected = 8 + (Primary.IsFragment ? 2 : 0) + (crc == CrcType.None ? 0 : 1);
        if (items != expected)
            throw new InvalidDataException($"the primary block has {items} items, expected {expected}");
        if (Primary.IsFragment)
        {
            Primary = Primary with
            {
                FragmentOffset = checked((long)_reader.ReadUInt64()),
                WholeBytes = checked((long)_reader.ReadUInt64()),
            };
        }

        EncodedPrimary = EndBlock(start, crc, 0);
    }

    private void ReadBlock()
    {
        if (_blocks.Count == MostBlocks)
            throw new InvalidDataException($"the bundle has more than {MostBlocks} blocks");
        if (_reader.PeekState() == CborReaderState.EndArray)
            throw new InvalidDataException("the bundle has no payload block");
        int start = Position;
        int? items = _reader.ReadStartArray();
        var (type, number, controls, crc) = (
            (BlockType)_reader.ReadUInt64(),
            _reader.ReadUInt64(),
            (BlockControls)_reader.ReadUInt64(),
            ReadCrcType()
        );
        if (items != (crc == CrcType.None ? 5 : 6))
        {
            throw new InvalidDataException(
                $"block {number} has {items} items, which does not go with CRC type {(int)crc}"
            );
        }

        var data = _reader.ReadDefiniteLengthByteString();
        _blocks.Add(new(type, number, controls, crc, data, EndBlock(start, crc, number)));
    }

    private CrcType ReadCrcType() =>
        _reader.ReadUInt64() is var type && type <= 2
            ? (CrcType)type
            : throw new InvalidDataException($"a block has CRC type {type}, expected 0, 1 or 2");

    private ReadOnlyMemory<byte> EndBlock(int start, CrcType crc, ulong number)
    {
        bool fits = crc == CrcType.None || _reader.ReadDefiniteLengthByteString().Length == BlockCrc.Bytes(crc);
        _reader.ReadEndArray();
        var encoded = Encoded[start..Position];
        return fits && BlockCrc.IsGood(encoded.Span, crc)
            ? encoded
            : throw new InvalidDataException($"block {number} fails its CRC");
    }

    private void Understand(in Block block)
    {
        _reader.Reset(block.Data);
        switch (block.Type)
        {
            case BlockType.PreviousNode when PreviousNode is null:
                PreviousNode = Endpoint.Read(_reader);
                break;
            case BlockType.Age when AgeMs is null:
                AgeMs = DtnTime.Bounded(_reader.ReadUInt64());
                break;
            case BlockType.HopCount when Hops is null:
                Hops = _reader.ReadPair();
                break;
            case BlockType.PreviousNode or BlockType.Age or BlockType.HopCount:
                throw new InvalidDataException($"the bundle has two blocks of type {(long)block.Type}");

            // The type is private, so another agent may mean something else by it. ION's is [flags, class, ordinal, label].
            case BlockType.QualityOfService when block.Data.Span is [0x84, < 24, <= 2 and var level, ..]:
                Priority = (Priority)level;
                break;
            case BlockType.Payload
                when Primary.IsFragment && Primary.FragmentOffset > Primary.WholeBytes - block.Data.Length:
                throw new InvalidDataException(
                    $"the fragment at {Primary.FragmentOffset} has {block.Data.Length} bytes, and runs past the whole of {Primary.WholeBytes}"
                );
        }
    }
}
