using Fsw.Astro;

namespace Fsw.Ttc.Cfdp;

/// <summary>
/// Puts one file together from its PDUs, in class 1 or 2, and answers them. It knows no time:
/// <see cref="InboundTransaction"/> adds the timers. Playing its new PDUs to another receiver brings that to the same
/// state.
/// </summary>
/// <remarks>
/// These invariants hold whatever PDUs arrive.
/// <list type="number">
/// <item>It holds no more bytes than the limit on a file, and none once the transfer has failed.</item>
/// <item>A file's checksum is judged only when every byte of it is there.</item>
/// <item>Once there is an outcome, no PDU changes anything.</item>
/// </list>
/// </remarks>
public sealed class FileReceiver(Transaction transaction, int mostFileBytes)
{
    // So many fit one TC frame, and half as many with the offsets of a large file.
    private const int MaxGapsPerNak = 112;

    // The gaps that these do not hold are asked for in the next round.
    private const int MaxNaksPerRound = 8;

    // How a NAK asks for the metadata.
    private static readonly (uint Start, uint End) MetadataGap = (0, 0);

    private readonly int _maxFileBytes = mostFileBytes;
    private readonly FileBuffer _buffer = new(mostFileBytes);

    // The first PDU sets the class, and the form of every answer.
    private Pdu _form = new PromptPdu(transaction, WantsKeepAlive: false);
    private bool _hasForm;

    private Pdu? _decidingPdu;
    private bool _isAbandoned;

    public Transaction Transaction => transaction;

    /// <summary>Null until the transfer has finished.</summary>
    public Condition? Outcome { get; private set; }

    /// <summary>Null unless it has finished well.</summary>
    public byte[]? File => Outcome == Condition.NoError ? _buffer.Bytes : null;

    /// <summary>Why the transfer has failed, in words. Null unless it has.</summary>
    public string? Failure { get; private set; }

    /// <summary>The memory that it holds for the file.</summary>
    public int HeldBytes => _buffer.Bytes.Length;

    internal MetadataPdu? Metadata { get; private set; }

    internal EndOfFilePdu? End { get; private set; }

    internal bool IsAcknowledgedMode => _form.IsAcknowledgedMode;

    internal ByteRanges Received => _buffer.Received;

    // 0 while it is not known.
    /// <summary>How much of the file has come, from 0 to 1. It is 0 until the file's size is known.</summary>
    internal double Progress =>
        FileBytes == 0 ? 0 : (double)_buffer.Received.Ranges.Sum(range => (long)range.End - range.Start) / FileBytes;

    private uint FileBytes => End?.FileBytes ?? Metadata?.FileBytes ?? 0;

    private bool HasKnownChecksum => Metadata is null || Enum.IsDefined((ChecksumType)Metadata.ChecksumType);

    /// <summary>Takes a PDU of this transfer, and says whether it told anything new.</summary>
    public bool Receive(Pdu pdu)
    {
        AdoptForm(pdu);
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
        if (Outcome is not null)
            _decidingPdu = pdu;
        return isNew;
    }

    /// <summary>What to send back for a PDU that has been taken.</summary>
    public IReadOnlyList<Pdu> Answers(Pdu pdu)
    {
        bool hasDecided = ReferenceEquals(pdu, _decidingPdu);
        if (!IsAcknowledgedMode)
            return hasDecided ? Verdict() : [];
        return pdu switch
        {
            EndOfFilePdu end => [InKind(new AckPdu(transaction, Directive.EndOfFile, end.Condition)), .. Standing()],
            PromptPdu { WantsKeepAlive: true } => [InKind(new KeepAlivePdu(transaction, Received.End))],
            PromptPdu => Standing(),
            _ => hasDecided ? Verdict() : [],
        };
    }

    /// <summary>The memory that it would hold once it had taken a PDU.</summary>
    public int HeldBytesAfter(Pdu pdu)
    {
        if (Outcome is not null || pdu is not FileDataPdu data)
            return HeldBytes;
        long end = data.Offset + data.Data.LongLength;
        return end > _maxFileBytes ? HeldBytes : _buffer.CapacityFor(end, FileBytes);
    }

    /// <summary>As few PDUs as bring another receiver to this state, unless the transfer has failed.</summary>
    public IEnumerable<Pdu> Snapshot()
    {
        if (Metadata is not null)
            yield return Metadata;
        foreach (var data in DataIn(Received))
            yield return data;
        if (End is not null)
            yield return End;
    }

    /// <summary>The file data in some ranges that have arrived.</summary>
    internal IEnumerable<Pdu> DataIn(ByteRanges ranges)
    {
        foreach (var (start, end) in ranges.Ranges)
        {
            for (uint offset = start; offset < end; offset += FileSender.SegmentBytes)
            {
                uint stop = Math.Min(end, offset + FileSender.SegmentBytes);
                yield return InKind(new FileDataPdu(transaction, offset, _buffer.Bytes[(int)offset..(int)stop]));
            }
        }
    }

    /// <summary>Whether a PDU cannot be of the same file as those that have been taken.</summary>
    internal bool IsContradictedBy(Pdu pdu)
    {
        if (_hasForm && pdu.IsAcknowledgedMode != IsAcknowledgedMode)
            return true;
        return pdu switch
        {
            MetadataPdu metadata => Metadata is not null && EssenceOf(metadata) != EssenceOf(Metadata),
            FileDataPdu data => _buffer.Differs(data.Offset, data.Data) || LiesBeyondWholeFile(data),
            EndOfFilePdu { Condition: Condition.NoError } end => End is not null && EssenceOf(end) != EssenceOf(End),
            _ => false,
        };
    }

    internal void AdoptForm(Pdu pdu)
    {
        if (_hasForm)
            return;
        _form = pdu.InKind(_form);
        _hasForm = true;
    }

    /// <summary>Ends the transfer and lets its bytes go, even those of a whole file.</summary>
    internal void Fail(Condition fault, string cause)
    {
        Invariant.Check(fault != Condition.NoError && Failure is null, "a transfer fails twice, or for no fault");
        Outcome = fault;
        Failure = cause;
        _isAbandoned = Metadata?.HandlerOf(fault) == FaultHandler.Abandon;
        _buffer.Discard();
    }

    /// <summary>The Finished PDU, if the sender is to have one.</summary>
    internal IReadOnlyList<Pdu> Verdict()
    {
        bool isWanted = IsAcknowledgedMode || Metadata is { RequestsClosure: true };
        if (Outcome is not { } outcome || !isWanted || _isAbandoned)
            return [];
        return [InKind(outcome == Condition.NoError ? Delivered() : Cancelled(outcome))];
    }

    /// <summary>NAKs whose scopes follow one another from the start of the file.</summary>
    internal List<Pdu> Naks()
    {
        uint knownBytes = End?.FileBytes ?? Received.End;
        int gapsPerNak = _form.IsLargeFile ? MaxGapsPerNak / 2 : MaxGapsPerNak;
        var batches = Gaps(knownBytes).Chunk(gapsPerNak).DefaultIfEmpty([]).Take(MaxNaksPerRound + 1).ToList();
        List<Pdu> naks = [];
        uint scopeStart = 0;
        foreach (var batch in batches.Take(MaxNaksPerRound))
        {
            uint scopeEnd = batch == batches[^1] ? knownBytes : batch[^1].End;
            naks.Add(InKind(new NakPdu(transaction, scopeStart, scopeEnd, batch)));
            scopeStart = scopeEnd;
        }

        return naks;
    }

    private static (uint, byte, bool, string, string) EssenceOf(MetadataPdu pdu) =>
        (pdu.FileBytes, pdu.ChecksumType, pdu.RequestsClosure, pdu.SourceName, pdu.DestinationName);

    private static (Condition, uint, uint) EssenceOf(EndOfFilePdu pdu) => (pdu.Condition, pdu.Checksum, pdu.FileBytes);

    private bool LiesBeyondWholeFile(FileDataPdu data) =>
        File is { } file && data.Offset + data.Data.LongLength > file.Length;

    private Pdu InKind(Pdu answer) => _form.InKind(answer);

    private IReadOnlyList<Pdu> Standing() => Outcome is null ? Naks() : Verdict();

    private FinishedPdu Delivered()
    {
        Invariant.Check(Metadata is not null, "a file is delivered without its metadata");
        return new(transaction, HasKnownChecksum ? Condition.NoError : Condition.UnsupportedChecksum)
        {
            IsComplete = true,
            FileStatus = FileStatus.Retained,
            FilestoreResponses = Metadata!.FilestoreResponses(),
        };
    }

    private FinishedPdu Cancelled(Condition fault)
    {
        bool isBySender = End is { Condition: not Condition.NoError };
        ulong location = isBySender ? End!.FaultLocation ?? transaction.Source : transaction.Destination;
        return new(transaction, fault)
        {
            FileStatus = fault == Condition.FilestoreRejection ? FileStatus.Rejected : FileStatus.Discarded,

            // The standard leaves the location out for this one fault.
            FaultLocation = fault == Condition.UnsupportedChecksum ? null : location,
        };
    }

    private bool ReceiveMetadata(MetadataPdu metadata)
    {
        if (Metadata is not null)
            return false;
        Metadata = metadata;
        bool namesNoFile = metadata is { FileBytes: 0, SourceName: "", DestinationName: "" };
        if (metadata.FileBytes > _maxFileBytes)
            RefuseSize(metadata.FileBytes);
        else if (!metadata.CanBeAnswered())
            Fail(Condition.FilestoreRejection, "a filestore request is empty, or too long to be answered");
        else if (!HasKnownChecksum && !Ignores(Condition.UnsupportedChecksum))
            Fail(Condition.UnsupportedChecksum, $"checksum type is {metadata.ChecksumType}, expected 0, 2, 3 or 15");
        else if (namesNoFile && End is null && Received.End == 0)
            Outcome = Condition.NoError;
        return true;
    }

    private bool ReceiveData(FileDataPdu data)
    {
        long end = data.Offset + data.Data.LongLength;
        if (end <= _maxFileBytes)
            return _buffer.Add(data.Offset, data.Data, FileBytes);
        RefuseSize(end);
        return true;
    }

    private bool ReceiveEnd(EndOfFilePdu end)
    {
        bool cancels = end.Condition != Condition.NoError;
        if (End is not null && !cancels)
            return false;
        End = end;
        if (cancels)
            Fail(end.Condition, $"the sender has cancelled it: {end.Condition}");
        else if (end.FileBytes > _maxFileBytes)
            RefuseSize(end.FileBytes);
        return true;
    }

    private void RefuseSize(long bytes) =>
        Fail(Condition.FilestoreRejection, $"the file has at least {bytes:N0} bytes, limit {_maxFileBytes:N0}");

    private bool Ignores(Condition fault) => Metadata?.HandlerOf(fault) == FaultHandler.Ignore;

    private void FinishIfDecided()
    {
        if (End is null)
            return;
        uint fileBytes = End.FileBytes;
        uint announcedBytes = Metadata?.FileBytes ?? 0;
        if (announcedBytes != 0 && announcedBytes != fileBytes)
            Fail(Condition.FileSizeError, $"the EOF gives {fileBytes:N0} bytes, and the metadata {announcedBytes:N0}");
        else if (Received.End > fileBytes)
            Fail(Condition.FileSizeError, $"the EOF gives {fileBytes:N0} bytes, and data runs to {Received.End:N0}");
        else if (!Gaps(fileBytes).Any())
            Judge(End, (ChecksumType)Metadata!.ChecksumType);
    }

    private void Judge(EndOfFilePdu end, ChecksumType type)
    {
        Invariant.Check(end.FileBytes == 0 || Received.Covers(0, end.FileBytes), "a file is judged before it is whole");
        _buffer.Trim(end.FileBytes);
        bool isChecked = HasKnownChecksum && type != ChecksumType.Null && !Ignores(Condition.ChecksumFailure);
        uint checksum = isChecked ? FileChecksums.Of(_buffer.Bytes, type) : end.Checksum;
        if (checksum == end.Checksum)
            Outcome = Condition.NoError;
        else
            Fail(Condition.ChecksumFailure, $"the file's checksum is {checksum:x8}, expected {end.Checksum:x8}");
    }

    private IEnumerable<(uint Start, uint End)> Gaps(uint fileBytes)
    {
        var dataGaps = Received.Gaps(fileBytes);
        return Metadata is null ? dataGaps.Prepend(MetadataGap) : dataGaps;
    }
}
