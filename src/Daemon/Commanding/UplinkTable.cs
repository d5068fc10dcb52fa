using Fsw.Astro;
using Fsw.Ttc.Cfdp;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Commanding;

/// <summary>The transfers on their way up, and their files. It decides which must make room.</summary>
/// <remarks>
/// Invariant: together they hold no more bytes than the largest file may have, and each that has not failed has a
/// journal of its own.
/// </remarks>
internal sealed class UplinkTable(int maxBytes, CfdpSettings settings, Action<Message> raise)
{
    public const int MaxJournals = 8;

    // A failed transfer is remembered so that the rest of its PDUs do not start it again.
    private const int MaxFailed = 8;

    // Oldest first.
    private readonly List<UplinkTransfer> _transfers = [];

    public static IEnumerable<string> JournalNames =>
        Enumerable.Range(0, MaxJournals).Select(slot => slot == 0 ? "upload" : $"upload-{slot}");

    public IReadOnlyList<UplinkTransfer> Transfers => _transfers;

    private long HeldBytes => _transfers.Sum(transfer => (long)transfer.Receiver.HeldBytes);

    /// <summary>The latest transfer with an id.</summary>
    public UplinkTransfer? Find(Transaction id) => _transfers.FindLast(transfer => HasId(transfer, id));

    /// <summary>Takes the journals' transfers, oldest first, or as many of the latest as the memory holds.</summary>
    public void AddRestored(IEnumerable<UplinkTransfer> restored)
    {
        _transfers.AddRange(restored);
        while (HeldBytes > maxBytes)
            _transfers.RemoveAt(0);
    }

    public void Add(UplinkTransfer transfer)
    {
        var failed = _transfers.FindAll(other => other.Receiver.Failure is not null);
        if (failed.Count >= MaxFailed)
            Remove(failed[0]);
        _transfers.Add(transfer);
        Invariant.Check(HeldBytes <= maxBytes, "the files on their way up hold more than their share of memory");
    }

    public void Remove(UplinkTransfer transfer)
    {
        transfer.DeleteJournal();
        _transfers.Remove(transfer);
    }

    /// <summary>The name of a journal for a new transfer, or null if each has a transfer that must stay.</summary>
    public string? FreeJournal(Transaction id, double nowS)
    {
        foreach (var spent in _transfers.FindAll(transfer => transfer.IsTaken && IsUnused(transfer, nowS)))
            Remove(spent);
        if (UnusedJournal() is null && Dispensable(id, nowS).FirstOrDefault() is { } oldest)
            Drop(oldest);
        return UnusedJournal();
    }

    /// <summary>Says whether a transfer may grow to some size. Others make room only if that is enough.</summary>
    public bool TryMakeRoom(UplinkTransfer growing, int bytes, double nowS)
    {
        long moreBytes = bytes - growing.Receiver.HeldBytes;
        if (HeldBytes + moreBytes <= maxBytes)
            return true;

        var dispensable = Dispensable(growing.Receiver.Transaction, nowS)
            .Where(transfer => transfer != growing && transfer.Receiver.HeldBytes > 0)
            .ToList();
        long freeableBytes = dispensable.Sum(transfer => (long)transfer.Receiver.HeldBytes);
        if (HeldBytes - freeableBytes + moreBytes > maxBytes)
            return false;
        foreach (var transfer in dispensable.TakeWhile(_ => HeldBytes + moreBytes > maxBytes))
            Drop(transfer);
        return true;
    }

    private static bool HasId(UplinkTransfer transfer, Transaction id) => transfer.Receiver.Transaction.IsSameAs(id);

    private string? UnusedJournal() =>
        JournalNames.FirstOrDefault(name => !_transfers.Exists(transfer => transfer.Journal?.Name == name));

    private bool IsUnused(UplinkTransfer transfer, double nowS) =>
        nowS - transfer.UsedAtS > settings.RoundTripS + settings.InactivityS;

    /// <summary>Those that may make room for a transfer with some id, from the least loss to the greatest.</summary>
    private IEnumerable<UplinkTransfer> Dispensable(Transaction id, double nowS) =>
        _transfers
            .Where(transfer => transfer.Journal is not null)
            .Where(transfer => transfer.IsTaken || IsUnused(transfer, nowS) || HasId(transfer, id))
            .OrderBy(transfer => !transfer.IsTaken)
            .ThenBy(transfer => transfer.UsedAtS);

    private void Drop(UplinkTransfer transfer)
    {
        Remove(transfer);
        if (!transfer.IsTaken)
            raise(TransferMessages.TransferDropped.With(transfer.Number));
    }
}
