using Fsw.Astro.Arithmetic;
using Fsw.BundleAgent.Bundles;

namespace Fsw.BundleAgent.Forwarding;

internal enum Reception
{
    /// <summary>It may be acknowledged once the store has synced.</summary>
    Accepted,
    NoRoom,

    /// <summary>Some or all of it cannot be taken. Its sender keeps all of it.</summary>
    Unreadable,
}

/// <summary>
/// Takes what a convergence layer has received: one bundle, or several that follow each other (RFC 9171 section 5.6).
/// </summary>
/// <remarks>
/// Several are acknowledged together, so a faulty one among them is either deleted or comes again with all the others.
/// It may have been damaged on the way, and so it is deleted only when the same bytes come a second time.
/// </remarks>
internal sealed class Intake(BundleProcessor processor, Action<AgentEvent> raise)
{
    // At most one refusal in this time raises an event.
    private const long RefusalQuietMs = 10_000;

    // Each fault costs an exception. After so many in one block, the rest of it is taken for noise.
    private const int MaxFaultsInBlock = 4096;
    private const int MaxRememberedFaults = 4 * MaxFaultsInBlock;

    private readonly Bundle _incoming = new();
    private readonly HashSet<(long Neighbour, uint Checksum)> _unreadable = [];
    private long _refusalRaisedMs = -RefusalQuietMs;

    public Reception Receive(ReadOnlyMemory<byte> bytes, long neighbour)
    {
        bool hasRoom = processor.Store.RequestRoom(bytes.Length);
        if (!hasRoom)
            return Reception.NoRoom;

        var reception = Reception.Accepted;
        var rest = bytes;
        int faults = 0;
        while (!rest.IsEmpty)
        {
            // Until it has been read, a bundle can be refused only as malformed, and after that only for its size.
            var reason = StatusReason.BlockUnintelligible;
            try
            {
                _incoming.Read(rest);
                reason = StatusReason.DepletedStorage;
                bool isAccepted = processor.TryAccept(_incoming, neighbour);
                if (!isAccepted)
                    return Reception.NoRoom;
                rest = rest[_incoming.Encoded.Length..];
            }
            catch (InvalidDataException error)
            {
                processor.Counts.Malformed++;
                faults++;
                var faulty = faults < MaxFaultsInBlock ? rest[..BundleExtent.Bytes(rest)] : rest;
                rest = rest[faulty.Length..];
                bool isAlone = faulty.Length == bytes.Length;
                if (isAlone || MayBeDamaged(faulty.Span, reason, neighbour))
                {
                    RaiseRefusal(neighbour, error.Message);
                    reception = Reception.Unreadable;
                }
                else
                {
                    DeleteIncoming(reason, $"from node {neighbour}: {error.Message}");
                }
            }
        }

        processor.Deletions.RaiseDue(processor.NowMs);
        return reception;
    }

    public void RaiseRefusal(long neighbour, string cause)
    {
        if (Math.Abs(processor.NowMs - _refusalRaisedMs) < RefusalQuietMs)
            return;
        _refusalRaisedMs = processor.NowMs;
        raise(new(AgentEventKind.BundleRefused, $"from node {neighbour}: {cause}"));
    }

    /// <summary>Whether bytes cannot be read and have not come before. They are remembered.</summary>
    private bool MayBeDamaged(ReadOnlySpan<byte> faulty, StatusReason reason, long neighbour)
    {
        if (reason != StatusReason.BlockUnintelligible)
            return false;
        if (_unreadable.Count == MaxRememberedFaults)
            _unreadable.Clear();
        return _unreadable.Add((neighbour, Checksums.Crc32C(faulty)));
    }

    private void DeleteIncoming(StatusReason reason, string detail)
    {
        processor.Deletions.Add(reason, detail);
        if (!_incoming.IsIdentified)
            return;
        processor.OnDeleted?.Invoke(_incoming, reason);
        processor.Reporter.ReportIfAsked(_incoming, BundleStatus.Deleted, reason);
    }
}
