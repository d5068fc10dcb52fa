using Fsw.Astro.Arithmetic;

namespace Fsw.Ttc.Cfdp;

/// <summary>Receives one file by acknowledged CFDP. Playing its new PDUs to another receiver brings that to the same state.</summary>
public sealed class FileReceiver(Transaction transaction, int mostFileBytes)
{
    // So many fit one datagram. The rest are asked for in the next round.
    private const int MostGapsPerNak = 128;

    private readonly List<(uint Start, uint End)> _held = [];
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
        switch (pdu)
        {
            case MetadataPdu metadata when _metadata is null:
                _metadata = metadata;
                if (metadata.ChecksumType != MetadataPdu.Crc32C)
                    Outcome = Condition.UnsupportedChecksum;
                if (metadata.FileBytes > mostFileBytes)
                    Outcome = Condition.FilestoreRejection;
                break;
            case EndOfFilePdu end when _end is null:
                _end = end;
                if (end.FileBytes > mostFileBytes)
                    Outcome = Condition.FilestoreRejection;
                if (end.Condition != Condition.NoError)
                    Outcome = end.Condition;
                break;
            case FileDataPdu data when data.Offset + data.Data.LongLength > mostFileBytes:
                Outcome = Condition.FilestoreRejection;
                break;
            case FileDataPdu data
                when data.Data.Length > 0
                    && !_held.Exists(range =>
                        range.Start <= data.Offset && data.Offset + data.Data.Length <= range.End
                    ):
                Store(data.Offset, data.Data);
                break;
            default:
                return false;
        }

        Outcome ??= Judge();
        return true;
    }

    /// <summary>What to send back for a PDU that has been taken.</summary>
    public IReadOnlyList<Pdu> Answers(Pdu pdu) =>
        pdu is not EndOfFilePdu end
            ? []
            :
            [
                new AckPdu(transaction, Directive.EndOfFile, end.Condition),
                Outcome is { } outcome
                    ? new FinishedPdu(transaction, outcome)
                    : new NakPdu(transaction, 0, end.FileBytes, [.. Gaps(end.FileBytes).Take(MostGapsPerNak)]),
            ];

    private Condition? Judge()
    {
        if (_end is null)
            return null;
        if (
            (_metadata is not null && _metadata.FileBytes != _end.FileBytes)
            || (_held.Count > 0 && _held[^1].End > _end.FileBytes)
        )
        {
            return Condition.FileSizeError;
        }

        if (Gaps(_end.FileBytes).Any())
            return null;
        Array.Resize(ref _buffer, (int)_end.FileBytes);
        return Checksums.Crc32C(_buffer) == _end.Checksum ? Condition.NoError : Condition.ChecksumFailure;
    }

    private IEnumerable<(uint Start, uint End)> Gaps(uint fileBytes)
    {
        if (_metadata is null)
            yield return (0, 0);
        uint reached = 0;
        foreach (var (start, end) in _held.Append((fileBytes, fileBytes)))
        {
            if (start > reached)
                yield return (reached, start);
            reached = end;
        }
    }

    private void Store(uint start, byte[] data)
    {
        uint end = start + (uint)data.Length;
        if (end > _buffer.Length)
        {
            Array.Resize(
                ref _buffer,
                (int)Math.Min(mostFileBytes, Math.Max(end, _metadata?.FileBytes ?? (2L * _buffer.Length)))
            );
        }

        data.CopyTo(_buffer, start);
        int first = _held.FindLastIndex(range => range.End < start) + 1,
            count = 0;
        for (; first + count < _held.Count && _held[first + count].Start <= end; count++)
            (start, end) = (Math.Min(start, _held[first + count].Start), Math.Max(end, _held[first + count].End));
        _held.RemoveRange(first, count);
        _held.Insert(first, (start, end));
    }
}
