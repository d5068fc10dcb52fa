using Fsw.Astro;
using Fsw.Astro.Arithmetic;

namespace Fsw.Ttc.Cfdp;

/// <summary>
/// Receives one file by acknowledged CFDP. Playing its new PDUs to another receiver brings that to the same state.
/// </summary>
/// <remarks>
/// These invariants hold whatever PDUs arrive.
/// <list type="number">
/// <item>The buffer has room for every byte received, and is never larger than the limit on a file.</item>
/// <item>A file's checksum is judged only when every byte of it is there.</item>
/// <item>Once there is an outcome, nothing changes.</item>
/// </list>
/// </remarks>
public sealed class FileReceiver(Transaction transaction, int mostFileBytes)
{
    // So many fit one datagram. The rest are asked for in the next round.
    private const int MaxGapsPerNak = 128;

    // How a NAK asks for the metadata.
    private static readonly (uint Start, uint End) MetadataGap = (0, 0);

    private readonly int _maxFileBytes = mostFileBytes;
    private readonly ByteRanges _received = new();
    private byte[] _buffer = [];
    private MetadataPdu? _metadata;
    private EndOfFilePdu? _end;

    public Transaction Transaction => transaction;

    /// <summary>Null until the transfer has finished.</summary>
    public Condition? Outcome { get; private set; }

    /// <summary>Null unless it has finished well.</summary>
    public byte[]? File => Outcome == Condition.NoError ? _buffer : null;

    /// <summary>Takes a PDU of this transfer, and says whether it told anything new.</summary>
    public bool Receive(Pdu pdu)
    {
        if (Outcome is not null)
            return false;
        bool isNew = pdu switch
        {
            MetadataPdu metadata => ReceiveMetadata(metadata),
            FileDataPdu data => ReceiveData(data),
            EndOfFilePdu end => ReceiveEnd(end),
            _ => false,
        };
        if (isNew && Outcome is null)
            FinishIfDecided();
        return isNew;
    }

    /// <summary>What to send back for a PDU that has been taken.</summary>
    public IReadOnlyList<Pdu> Answers(Pdu pdu)
    {
        if (pdu is not EndOfFilePdu end)
            return [];
        var ack = new AckPdu(transaction, Directive.EndOfFile, end.Condition);
        if (Outcome is { } outcome)
            return [ack, new FinishedPdu(transaction, outcome)];

        var gaps = Gaps(end.FileBytes).Take(MaxGapsPerNak);
        return [ack, new NakPdu(transaction, ScopeStart: 0, ScopeEnd: end.FileBytes, [.. gaps])];
    }

    private bool ReceiveMetadata(MetadataPdu metadata)
    {
        if (_metadata is not null)
            return false;
        _metadata = metadata;
        if (metadata.FileBytes > _maxFileBytes)
            Finish(Condition.FilestoreRejection);
        else if (metadata.ChecksumType != MetadataPdu.Crc32C)
            Finish(Condition.UnsupportedChecksum);
        return true;
    }

    private bool ReceiveData(FileDataPdu data)
    {
        long end = data.Offset + data.Data.LongLength;
        if (end > _maxFileBytes)
        {
            Finish(Condition.FilestoreRejection);
            return true;
        }

        if (data.Data.Length == 0 || _received.Covers(data.Offset, (uint)end))
            return false;
        if (end > _buffer.Length)
            GrowBuffer(end);
        data.Data.CopyTo(_buffer, data.Offset);
        _received.Add(data.Offset, (uint)end);
        Invariant.Check(_received.End <= _buffer.Length, "a received byte lies outside the file's buffer");
        Invariant.Check(_buffer.Length <= _maxFileBytes, "a file's buffer has passed its limit");
        return true;
    }

    private bool ReceiveEnd(EndOfFilePdu end)
    {
        if (_end is not null)
            return false;
        _end = end;
        if (end.Condition != Condition.NoError)
            Finish(end.Condition);
        else if (end.FileBytes > _maxFileBytes)
            Finish(Condition.FilestoreRejection);
        return true;
    }

    private void GrowBuffer(long neededBytes)
    {
        // Until the metadata has given the size, the buffer doubles.
        long expectedBytes = _metadata?.FileBytes ?? (2L * _buffer.Length);
        long wantedBytes = Math.Max(neededBytes, expectedBytes);
        Array.Resize(ref _buffer, (int)Math.Min(_maxFileBytes, wantedBytes));
    }

    private void FinishIfDecided()
    {
        if (_end is null)
            return;
        uint fileBytes = _end.FileBytes;
        bool sizesDisagree = _metadata is not null && _metadata.FileBytes != fileBytes;
        if (sizesDisagree || _received.End > fileBytes)
        {
            Finish(Condition.FileSizeError);
            return;
        }

        if (Gaps(fileBytes).Any())
            return;
        Invariant.Check(fileBytes == 0 || _received.Covers(0, fileBytes), "a file is judged before it is whole");
        Array.Resize(ref _buffer, (int)fileBytes);
        bool isIntact = Checksums.Crc32C(_buffer) == _end.Checksum;
        Finish(isIntact ? Condition.NoError : Condition.ChecksumFailure);
    }

    private void Finish(Condition outcome)
    {
        Invariant.Check(Outcome is null, "a transfer finishes twice");
        Outcome = outcome;
    }

    private IEnumerable<(uint Start, uint End)> Gaps(uint fileBytes)
    {
        var dataGaps = _received.Gaps(fileBytes);
        return _metadata is null ? dataGaps.Prepend(MetadataGap) : dataGaps;
    }
}
