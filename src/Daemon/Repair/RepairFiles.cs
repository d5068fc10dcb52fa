using Fsw.Daemon.Storage;

namespace Fsw.Daemon.Repair;

/// <summary>
/// The books on disk. One file has that of the plan last repaired, which is set aside before another takes its place.
/// So after a roll back every node has what it agreed, whether or not it has had repairs under the other plan.
/// </summary>
internal sealed class RepairFiles(StateStore store)
{
    // That file as it was found, until it is first overwritten.
    private LatestFile? _found;

    private string LatestName => store.LatestRepairsName;

    /// <summary>The books of the activations that have one. Call it whenever another comes into force.</summary>
    public Dictionary<Activation, RepairBook> ReadAll()
    {
        _found = store.Read(LatestName, RepairBook.Frame, file => new LatestFile(RepairBook.PlanIdOf(file), file));
        Dictionary<Activation, RepairBook> books = [];
        foreach (var activation in store.State.Activations)
        {
            var book = Read(activation);
            if (book is not null)
                books[activation] = book;
        }

        return books;
    }

    /// <summary>Writes the whole book, which is a few kilobytes and changes at most a few times a second.</summary>
    /// <exception cref="IOException">It could not be stored.</exception>
    public void Write(Activation activation, RepairBook book)
    {
        if (_found is not null && _found.PlanId != activation.PlanId)
            SetAside(_found);
        _found = null;
        store.Write(LatestName, book.Encode(activation.PlanKey));
    }

    private RepairBook? Read(Activation activation)
    {
        bool isLatest = activation.PlanId == _found?.PlanId;
        string name = isLatest ? LatestName : store.RepairsNameOf(activation.PlanId);
        var index = store.Plans[activation.PlanId].Schedule.Index;
        return store.Read(name, RepairBook.Frame, file => RepairBook.Decode(file, activation.PlanKey, index));
    }

    private void SetAside(LatestFile file)
    {
        bool isPlanOnBoard = store.HasFileOf(file.PlanId);
        if (isPlanOnBoard)
            store.Write(store.RepairsNameOf(file.PlanId), file.Bytes);
    }

    private sealed record LatestFile(uint PlanId, byte[] Bytes);
}
