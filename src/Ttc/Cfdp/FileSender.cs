using Fsw.Astro.Arithmetic;

namespace Fsw.Ttc.Cfdp;

/// <summary>
/// Sends one file by acknowledged CFDP. It repeats its EOF until the transfer is finished, and each EOF draws a NAK,
/// so the receiver needs no timer and either end can restart.
/// </summary>
public sealed class FileSender
{
    public const int SegmentBytes = 1024;

    private readonly string _name;
    private readonly byte[] _file;
    private readonly double _roundTripS;
    private readonly EndOfFilePdu _end;
    private readonly double[] _sentAtS;

    // The metadata counts as segment -1.
    private readonly SortedSet<int> _due = [];
    private double _endDueS = double.NegativeInfinity;

    /// <param name="resumes">Whether to ask first what is missing, which costs a round trip.</param>
    public FileSender(Transaction transaction, string name, byte[] file, double roundTripS, bool resumes = false)
    {
        (_name, _file, _roundTripS) = (name, file, roundTripS);
        _end = new(transaction, Condition.NoError, Checksums.Crc32C(file), (uint)file.Length);
        _sentAtS = new double[1 + ((file.Length + SegmentBytes - 1) / SegmentBytes)];
        Array.Fill(_sentAtS, double.NegativeInfinity);
        if (!resumes)
            _due.UnionWith(Enumerable.Range(-1, _sentAtS.Length));
    }

    public Transaction Transaction => _end.Transaction;

    /// <summary>The receiver's verdict, once it has come.</summary>
    public Condition? Outcome { get; private set; }

    /// <summary>The part of the file that is neither waiting to be sent nor known to be missing.</summary>
    public double Progress => 1 - ((double)_due.Count / _sentAtS.Length);

    /// <summary>How often to repeat what has had no answer. Over a long path several copies are on their way at once.</summary>
    public static double RepeatS(double roundTripS) => 0.25 + (roundTripS / 16);

    /// <summary>The next PDU to send, or null if there is none for now.</summary>
    public Pdu? Next(double nowS)
    {
        if (Outcome is not null)
            return null;
        if (_due.Count == 0)
        {
            if (nowS < _endDueS)
                return null;
            _endDueS = nowS + RepeatS(_roundTripS);
            return _end;
        }

        int segment = _due.Min,
            offset = segment * SegmentBytes;
        _due.Remove(segment);
        (_sentAtS[segment + 1], _endDueS) = (nowS, nowS);
        return segment < 0
            ? new MetadataPdu(Transaction, _end.FileBytes, _name, _name)
            : new FileDataPdu(Transaction, (uint)offset, _file[offset..Math.Min(offset + SegmentBytes, _file.Length)]);
    }

    /// <summary>Takes a PDU of this transfer, and gives the answer to it, if there is one.</summary>
    public Pdu? Receive(Pdu pdu, double nowS)
    {
        if (pdu is FinishedPdu finished)
        {
            Outcome = finished.Condition;
            _due.Clear();
            return new AckPdu(Transaction, Directive.Finished, finished.Condition);
        }

        foreach (var (start, end) in (pdu as NakPdu)?.Missing ?? [])
        {
            // What was sent less than a round trip ago had not arrived when the NAK left.
            long first = end == 0 ? -1 : start / SegmentBytes,
                last = end == 0 ? -1 : (end - 1) / SegmentBytes;
            for (long segment = first; segment <= last && segment + 1 < _sentAtS.Length; segment++)
            {
                if (nowS - _sentAtS[segment + 1] >= _roundTripS)
                    _due.Add((int)segment);
            }
        }

        return null;
    }
}
