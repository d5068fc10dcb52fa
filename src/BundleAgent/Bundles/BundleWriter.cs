using System.Formats.Cbor;

namespace Fsw.BundleAgent.Bundles;

/// <summary>Encodes bundles, each at the end of a buffer: new ones, forwarded ones and fragments.</summary>
public sealed class BundleWriter
{
    // A bundle is a CBOR array of indefinite length, which these two bytes open and close.
    private const byte StartOfBundle = 0x9F;
    private const byte EndOfBundle = 0xFF;

    // The block numbers of a new bundle. The protocol fixes only the payload's.
    private const ulong PayloadNumber = 1;
    private const ulong HopCountNumber = 2;
    private const ulong PriorityNumber = 3;
    private const ulong AgeNumber = 4;
    private const ulong DeadlineNumber = 5;

    private readonly CborWriter _block = new(CborConformanceMode.Lax);

    // The data of an extension block, which is CBOR inside the block's byte string.
    private readonly CborWriter _data = new(CborConformanceMode.Lax);

    // The block numbers given so far in the bundle that is being forwarded.
    private readonly List<ulong> _usedNumbers = [];

    // No number up to this one is free in that bundle.
    private ulong _lastFreeNumber;

    /// <summary>Every block gets the primary block's kind of CRC.</summary>
    public void Create(
        ByteBuffer into,
        in PrimaryBlock primary,
        Priority priority,
        int hopLimit,
        ReadOnlySpan<byte> payload
    ) => Create(into, primary, priority, dueMs: null, hopLimit, payload);

    internal void Create(
        ByteBuffer into,
        in PrimaryBlock primary,
        Priority priority,
        long? dueMs,
        int hopLimit,
        ReadOnlySpan<byte> payload
    )
    {
        WritePrimary(into, primary);

        _data.WritePair((ulong)hopLimit, 0);
        WriteDataBlock(into, BlockType.HopCount, HopCountNumber, BlockControls.InEveryFragment, primary.Crc);

        if (priority != Priority.Normal)
            WritePriority(into, priority, primary.Crc);
        if (dueMs is not null)
            WriteDeadline(into, dueMs.Value, primary.Crc);

        // A node that has no clock gives the bundle's age, which starts at zero.
        if (primary.CreatedMs == 0)
            WriteBlock(into, BlockType.Age, AgeNumber, BlockControls.InEveryFragment, primary.Crc, [0]);

        WritePayload(into, BlockControls.None, primary.Crc, payload);
    }

    /// <summary>The bundle as it leaves a node (RFC 9171 section 5.4). Its primary block stays byte for byte.</summary>
    /// <param name="olderMs">Its time in this node and on the way to the next.</param>
    public void Forward(ByteBuffer into, Bundle bundle, Endpoint node, long olderMs)
    {
        into.Append([StartOfBundle]);
        into.Append(bundle.EncodedPrimary.Span);

        _usedNumbers.Clear();
        _lastFreeNumber = PayloadNumber;
        bool keepsPreviousNode = false;
        foreach (var block in bundle.Blocks[..^1])
        {
            keepsPreviousNode |= block.Type == BlockType.PreviousNode && block.IsEncrypted;
            bool isReplaced = block.Type == BlockType.PreviousNode && !block.IsEncrypted;
            bool isDiscarded = !block.IsUnderstood && block.Has(BlockControls.Discard);
            if (!isReplaced && !isDiscarded)
                ForwardExtension(into, bundle, block, olderMs);
        }

        // The block is optional, and must not be the one too many for the next node.
        if (!keepsPreviousNode && _usedNumbers.Count + 1 < Bundle.MaxBlocks)
            WritePreviousNode(into, node, FreeNumber(bundle));

        Copy(into, bundle.Blocks[^1], PayloadNumber);
        into.Append([EndOfBundle]);
    }

    /// <summary>A part of a bundle's payload, as a fragment (section 5.8).</summary>
    public void Fragment(ByteBuffer into, Bundle bundle, int offset, int count)
    {
        var primary = bundle.Primary;
        var part = primary with
        {
            Controls = primary.Controls | BundleControls.IsFragment,
            FragmentOffset = primary.FragmentOffset + offset,
            WholeBytes = primary.IsFragment ? primary.WholeBytes : bundle.Payload.Length,
        };
        Rebuild(into, bundle, part, keepsAllBlocks: offset == 0, bundle.Payload.Span.Slice(offset, count));
    }

    /// <summary>The bundle that fragments came from (section 5.9).</summary>
    public void Reassemble(ByteBuffer into, Bundle firstFragment, ReadOnlySpan<byte> payload)
    {
        var part = firstFragment.Primary;
        var whole = part with { Controls = part.Controls & ~BundleControls.IsFragment };
        Rebuild(into, firstFragment, whole, keepsAllBlocks: true, payload);
    }

    /// <summary>Copies a block, with a number of its own, and with the age or the hop count brought forward.</summary>
    private void ForwardExtension(ByteBuffer into, Bundle bundle, in Block block, long olderMs)
    {
        bool keepsNumber = block.Number > PayloadNumber && !_usedNumbers.Contains(block.Number);
        ulong number = keepsNumber ? block.Number : FreeNumber(bundle);
        _usedNumbers.Add(number);

        if (block.Type == BlockType.Age && !block.IsEncrypted)
            _data.WriteInt64(bundle.AgeMs.GetValueOrDefault() + olderMs);
        if (block.Type == BlockType.HopCount && !block.IsEncrypted && bundle.Hops is { } hops)
            _data.WritePair(hops.Limit, hops.Count + 1);

        bool hasNewData = _data.BytesWritten > 0;
        if (hasNewData)
            WriteDataBlock(into, block.Type, number, block.Controls, block.Crc);
        else
            Copy(into, block, number);
    }

    /// <summary>Writes a bundle's extension blocks between another primary block and another payload.</summary>
    private void Rebuild(
        ByteBuffer into,
        Bundle bundle,
        in PrimaryBlock primary,
        bool keepsAllBlocks,
        ReadOnlySpan<byte> payload
    )
    {
        WritePrimary(into, primary);
        foreach (var block in bundle.Blocks[..^1])
        {
            if (keepsAllBlocks || block.IsUnderstood || block.Has(BlockControls.InEveryFragment))
                into.Append(block.Encoded.Span);
        }

        WritePayload(into, bundle.Blocks[^1].Controls, CrcType.Castagnoli, payload);
    }

    private ulong FreeNumber(Bundle bundle)
    {
        ulong number = _lastFreeNumber + 1;
        while (IsTaken(bundle, number))
            number++;
        _lastFreeNumber = number;
        return number;
    }

    private bool IsTaken(Bundle bundle, ulong number)
    {
        // The previous node's block is replaced, so its number is free.
        foreach (var block in bundle.Blocks)
        {
            if (block.Number == number && (block.Type != BlockType.PreviousNode || block.IsEncrypted))
                return true;
        }

        return _usedNumbers.Contains(number);
    }

    private void WritePrimary(ByteBuffer into, in PrimaryBlock primary)
    {
        into.Append([StartOfBundle]);
        _block.WriteStartArray(primary.Items);
        _block.WriteInt32(Bundle.Version);
        _block.WriteUInt64((ulong)primary.Controls);
        _block.WriteInt32((int)primary.Crc);
        primary.Destination.Write(_block);
        primary.Source.Write(_block);
        primary.ReportTo.Write(_block);
        _block.WritePair((ulong)primary.CreatedMs, primary.Sequence);
        _block.WriteInt64(primary.LifetimeMs);
        if (primary.IsFragment)
        {
            _block.WriteInt64(primary.FragmentOffset);
            _block.WriteInt64(primary.WholeBytes);
        }

        EndBlock(into, primary.Crc);
    }

    private void WritePreviousNode(ByteBuffer into, Endpoint node, ulong number)
    {
        // This block has no discard flag. ION 4.1.3 clears it before it checks the CRC, and would drop the bundle.
        node.Write(_data);
        WriteDataBlock(into, BlockType.PreviousNode, number, BlockControls.None, CrcType.X25);
    }

    private void WritePriority(ByteBuffer into, Priority priority, CrcType crc)
    {
        Span<byte> data = stackalloc byte[QualityOfService.DataBytes];
        QualityOfService.Write(data, priority);
        WriteBlock(into, BlockType.QualityOfService, PriorityNumber, BlockControls.InEveryFragment, crc, data);
    }

    private void WriteDeadline(ByteBuffer into, long dueMs, CrcType crc)
    {
        Span<byte> data = stackalloc byte[Deadline.DataBytes];
        Deadline.Write(data, dueMs);
        WriteBlock(into, BlockType.Deadline, DeadlineNumber, BlockControls.InEveryFragment, crc, data);
    }

    private void WritePayload(ByteBuffer into, BlockControls controls, CrcType crc, ReadOnlySpan<byte> payload)
    {
        WriteBlock(into, BlockType.Payload, PayloadNumber, controls, crc, payload);
        into.Append([EndOfBundle]);
    }

    private void Copy(ByteBuffer into, in Block block, ulong number)
    {
        if (number == block.Number)
            into.Append(block.Encoded.Span);
        else
            WriteBlock(into, block.Type, number, block.Controls, block.Crc, block.Data.Span);
    }

    /// <summary>Writes a block around what <see cref="_data"/> holds, and empties that.</summary>
    private void WriteDataBlock(ByteBuffer into, BlockType type, ulong number, BlockControls controls, CrcType crc)
    {
        Span<byte> data = stackalloc byte[_data.BytesWritten];
        _data.Encode(data);
        _data.Reset();
        WriteBlock(into, type, number, controls, crc, data);
    }

    private void WriteBlock(
        ByteBuffer into,
        BlockType type,
        ulong number,
        BlockControls controls,
        CrcType crc,
        ReadOnlySpan<byte> data
    )
    {
        _block.WriteStartArray(Block.Items(crc));
        _block.WriteUInt64((ulong)type);
        _block.WriteUInt64(number);
        _block.WriteUInt64((ulong)controls);
        _block.WriteInt32((int)crc);
        _block.WriteByteString(data);
        EndBlock(into, crc);
    }

    /// <summary>Moves what <see cref="_block"/> holds to the buffer, with its CRC.</summary>
    private void EndBlock(ByteBuffer into, CrcType crc)
    {
        if (crc != CrcType.None)
            _block.WriteByteString(stackalloc byte[BlockCrc.Bytes(crc)]);
        _block.WriteEndArray();

        var encoded = into.Extend(_block.BytesWritten);
        _block.Encode(encoded);
        _block.Reset();
        BlockCrc.Fill(encoded, crc);
    }
}
