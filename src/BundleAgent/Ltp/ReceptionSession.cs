using Fsw.Astro;

namespace Fsw.BundleAgent.Ltp;

/// <summary>A reception session goes through these in order.</summary>
internal enum ReceptionStage
{
    Receiving,

    /// <summary>The block is whole, and its bundles wait for the store's sync.</summary>
    Syncing,
    Durable,
}

/// <summary>What <see cref="LtpReceiver"/> knows of one block. Once closed it is used again for another.</summary>
internal sealed class ReceptionSession
{
    // One less than its first report's serial number.
    private ulong _serialBefore;

    public ReceptionSession(Action<ReceptionSession, bool> settle) => Settle = isDurable => settle(this, isDurable);

    /// <summary>What the store calls after the sync. It is made once, so that a block allocates nothing.</summary>
    public Action<bool> Settle { get; }

    public PartialBlock Block { get; } = new();

    public ByteRanges Received { get; } = new();

    public ulong Number { get; private set; }

    public ReceptionStage Stage { get; set; }

    /// <summary>The highest offset heard of, which is the block's length once it has its end.</summary>
    public int EndBytes { get; private set; }

    public bool HasEnd { get; private set; }

    public bool IsGreen { get; private set; }

    public bool IsWhole => HasEnd && Received.Covers(EndBytes);

    /// <summary>Of the checkpoint that came last.</summary>
    public ulong CheckpointSerial { get; set; }

    /// <summary>Of its latest report.</summary>
    public ulong ReportSerial { get; private set; }

    public bool HasReport => ReportSerial != _serialBefore;

    /// <summary>Whether that report waits to be sent.</summary>
    public bool IsQueued { get; set; }

    public bool IsAcknowledged { get; set; }

    /// <summary>How often that report has been sent.</summary>
    public int Tries { get; set; }

    /// <summary>When its last data came, on the link's timer clock.</summary>
    public double HeardAtS { get; set; }

    public void Begin(ulong number, ulong serialBefore)
    {
        Invariant.Check(Block.IsFree, "a reception session begins with another's bytes");
        Number = number;
        Stage = ReceptionStage.Receiving;
        Received.Clear();
        EndBytes = 0;
        HasEnd = false;
        CheckpointSerial = 0;
        _serialBefore = serialBefore;
        ReportSerial = serialBefore;
        IsQueued = false;
    }

    public void Record(in Segment data)
    {
        Received.Add(data.Start, data.End);
        IsGreen = data.IsGreen;
        EndBytes = Math.Max(EndBytes, data.End);
        HasEnd |= data.EndsBlock;
    }

    public void BeginReport()
    {
        ReportSerial++;
        Tries = 0;
        IsAcknowledged = false;
    }

    /// <summary>
    /// Whether a checkpoint answers a report from before a restart, so that the sender counts on bytes that are gone.
    /// </summary>
    public bool AnswersUnknownReport(in Segment data) =>
        data.ReportSerial != 0 && (data.ReportSerial <= _serialBefore || data.ReportSerial > ReportSerial);

    /// <summary>Whether a segment runs past the block's end, or ends the block before data that has come.</summary>
    public bool ContradictsEnd(in Segment data) =>
        (HasEnd && data.End > EndBytes) || (data.EndsBlock && data.End < EndBytes);
}
