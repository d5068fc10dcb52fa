using Fsw.Astro;
using Fsw.BundleAgent.Store;

namespace Fsw.BundleAgent.Ltp;

/// <summary>What <see cref="LtpSender"/> knows of one block. Once closed it is used again for another.</summary>
internal sealed class TransmissionSession
{
    public List<StoredBundle> Bundles { get; } = new(1);

    /// <summary>The serial numbers of the reports that have been acted on.</summary>
    public List<ulong> Reports { get; } = [];

    /// <summary>What the receiver has not said that it has.</summary>
    public ByteRanges Unclaimed { get; } = new();

    /// <summary>What is to be sent, or sent again, before the next checkpoint.</summary>
    public ByteRanges Unsent { get; } = new();

    public ulong Number { get; private set; }

    /// <summary>The block's length.</summary>
    public int Bytes { get; private set; }

    /// <summary>Fixes the bundles' age, so that the block is the same each time that it is built.</summary>
    public long ArrivesMs { get; private set; }

    public ulong CheckpointSerial { get; private set; }

    /// <summary>The data of the last checkpoint, which goes again if no report answers it.</summary>
    public (int Start, int End) Checkpoint { get; set; }

    /// <summary>How often that checkpoint has been sent.</summary>
    public int Tries { get; set; }

    public bool IsQueued { get; set; }

    /// <summary>0 before the first.</summary>
    public ulong LastReportSerial => Reports.Count > 0 ? Reports[^1] : 0;

    public bool IsRetransmitting => Tries > 0 || Reports.Count > 0;

    public void Begin(ulong number, long arrivesMs, ulong checkpointSerial)
    {
        Invariant.Check(Bundles.Count == 0 && Bytes == 0, "a transmission session begins with another's bundles");
        Number = number;
        ArrivesMs = arrivesMs;
        CheckpointSerial = checkpointSerial;
        Tries = 0;
        IsQueued = false;
    }

    /// <summary>The block has been built, and all of it is to be sent.</summary>
    public void SetLength(int bytes)
    {
        Bytes = bytes;
        Unclaimed.Add(0, bytes);
        Unsent.Add(0, bytes);
    }

    public void Apply(in Segment report, ByteRanges claims)
    {
        // Within its bounds a report overrules earlier ones, since the receiver may have restarted.
        Unclaimed.Add(report.Start, report.End);
        for (int at = 0; at < claims.Count; at++)
            Unclaimed.Remove(claims[at].Start, claims[at].End);
        Reports.Add(report.ReportSerial);
    }

    /// <summary>All that is unclaimed goes again, and ends in a new checkpoint.</summary>
    public void BeginRetransmission()
    {
        Unsent.CopyFrom(Unclaimed);
        CheckpointSerial++;
        Tries = 0;
    }

    public void Clear()
    {
        Bytes = 0;
        Bundles.Clear();
        Reports.Clear();
        Unclaimed.Clear();
        Unsent.Clear();
    }
}
