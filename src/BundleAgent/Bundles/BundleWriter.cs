using System.Formats.Cbor;

namespace Fsw.BundleAgent.Bundles;

/// <summary>Encodes bundles, each at the end of a buffer: new ones, forwarded ones and fragments.</summary>
public sealed class BundleWriter
{
    private const ulong PayloadNumber = 1;

    private readonly CborWriter _block = new(CborConformanceMode.Lax);
    private readonly CborWriter _data = new(CborConformanceMode.Lax);
    private readonly List<ulong> _numbers = [];

    /// <summary>Every block gets the primary block's kind of CRC.</summary>
    public void Create(
        ByteBuffer into,
        in PrimaryBlock primary,
        Priority priority,
        int hopLimit,
        ReadOnlySpan<byte> payload
    )
    {
        WritePrimary(into, primary);
        _data.WritePair((ulong)hopLimit, 0);
        WriteData(into, BlockType.HopCount, 2, BlockControls.InEveryFragment, primary.Crc);
        if (priority != Priority.Normal)
        {
            WriteBlock(
                into,
                BlockType.QualityOfService,
                3,
                BlockControls.InEveryFragment,
                primary.Crc,
                [0x84, 0, (byte)priority, 0, 0]
            );
        }

        if (primary.CreatedMs == 0)
            WriteBlock(into, BlockType.Age, 4, BlockControls.InEveryFragment, primary.Crc, [0]);
        WritePayload(into, BlockControls.None, primary.Crc, payload);
    }

    /// <summary>The bundle as it leaves a node (RFC 9171 section 5.4). Its primary block stays byte for byte.</summary>
    /// <param name="olderMs">Its time in this node and on the way to the next.</param>
    public void Forward(ByteBuffer into, Bundle bundle, Endpoint node, long olderMs)
    {
        into.Append([0x9F]);
        into.Append(bundle.EncodedPrimary.Span);
        _numbers.Clear();
        foreach (var block in bundle.Blocks[..^1])
        {
            if (block.Type == BlockType.PreviousNode || (!block.IsUnderstood && block.Has(BlockControls.Discard)))
                continue;
            ulong number =
                block.Number > PayloadNumber && !_numbers.Contains(block.Number) ? block.Number : FreeNumber(bundle);
            _numbers.Add(number);
            if (block.Type == BlockType.Age)
                _data.WriteInt64(bundle.AgeMs.GetValueOrDefault() + olderMs);
            if (block.Type == BlockType.HopCount && bundle.Hops is var (limit, count))
                _data.WritePair(limit, count + 1);
            if (_data.BytesWritten > 0)
                WriteData(into, block.Type, number, block.Controls, block.Crc);
            else
                Copy(into, block, number);
        }

        // ION 4.1.3 clears the discard flag before it checks a block's CRC, and would drop the bundle.
        node.Write(_data);
        WriteData(into, BlockType.PreviousNode, FreeNumber(bundle), BlockControls.None, CrcType.X25);
        Copy(into, bundle.Blocks[^1], PayloadNumber);
        into.Append([0xFF]);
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
        Rebuild(into, bundle, part, keepsAll: offset == 0, bundle.Payload.Span.Slice(offset, count));
    }

    /// <summary>The bundle that fragments came from (section 5.9).</summary>
    public void Reassemble(ByteBuffer into, Bundle firstFragment, ReadOnlySpan<byte> payload) =>
        Rebuild(
            into,
            firstFragment,
            firstFragment.Primary with
            {
                Controls = firstFragment.Primary.Controls & ~BundleControls.IsFragment,
            },
            keepsAll: true,
            payload
        );

    private static void Finish(ByteBuffer into, CborWriter block, CrcType crc)
    {
        if (crc != CrcType.None)
            block.WriteByteString(stackalloc byte[BlockCrc.Bytes(crc)]);
        block.WriteEndArray();
        var encoded = into.Extend(block.BytesWritten);
        block.Encode(encoded);
        block.Reset();
        BlockCrc.Fill(encoded, crc);
    }

    private void Rebuild(
        ByteBuffer into,
        Bundle bundle,
        in PrimaryBlock primary,
        bool keepsAll,
        ReadOnlySpan<byte> payload
    )
    {
        WritePrimary(into, primary);
        foreach (var block in bundle.Blocks[..^1])
        {
            if (keepsAll || block.IsUnderstood || block.Has(BlockControls.InEveryFragment))
                into.Append(block.Encoded.Span);
        }

        WritePayload(into, bundle.Blocks[^1].Controls, CrcType.Castagnoli, payload);
    }

    private ulong FreeNumber(Bundle bundle)
    {
        for (ulong number = PayloadNumber + 1; ; number++)
        {
            bool isTaken = _numbers.Contains(number);
            foreach (var block in bundle.Blocks)
                isTaken |= block.Number == number && block.Type != BlockType.PreviousNode;
            if (!isTaken)
                return number;
        }
    }

    private void WritePrimary(ByteBuffer into, in PrimaryBlock primary)
    {
        into.Append([0x9F]);
        _block.WriteStartArray(8 + (primary.IsFragment ? 2 : 0) + (primary.Crc == CrcType.None ? 0 : 1));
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

        Finish(into, _block, primary.Crc);
    }

    private void WritePayload(ByteBuffer into, BlockControls controls, CrcType crc, ReadOnlySpan<byte> payload)
    {
        WriteBlock(into, BlockType.Payload, PayloadNumber, controls, crc, payload);
        into.Append([0xFF]);
    }

    private void Copy(ByteBuffer into, in Block block, ulong number)
    {
        if (number == block.Number)
            into.Append(block.Encoded.Span);
        else
            WriteBlock(into, block.Type, number, block.Controls, block.Crc, block.Data.Span);
    }

    private void WriteData(ByteBuffer into, BlockType type, ulong number, BlockControls controls, CrcType crc)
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
        _block.WriteStartArray(crc == CrcType.None ? 5 : 6);
        _block.WriteUInt64((ulong)type);
        _block.WriteUInt64(number);
        _block.WriteUInt64((ulong)controls);
        _block.WriteInt32((int)crc);
        _block.WriteByteString(data);
        Finish(into, _block, crc);
    }
}
