using Fsw.Daemon.Storage;

namespace Fsw.Daemon.Repair;

/// <summary>
/// The books on disk. One file has that of the plan last repaired, which is set aside before another takes its place.
/// So after a roll back every node has what it agreed, whether or not it has had repairs under the other plan.
/// </summary>
internal sealed class RepairFiles(StateStore store)
{
    private const string LatestName = "repairs";

    private Latest? _found;

    public static (uint Id, long EpochS) PlanOf(Activation activation) =>
        (activation.PlanId, activation.Epoch.UnixSeconds);

    /// <summary>The books of the activations that have one. Call it whenever another comes into force.</summary>
    public Dictionary<Activation, RepairBook> ReadAll()
    {
        _found = store.Read(LatestName, RepairBook.Frame, file => new Latest(RepairBook.PlanIdOf(file), file));
        Dictionary<Activation, RepairBook> books = [];
        foreach (var activation in store.State.Activations)
        {
            string name =
                activation.PlanId == _found?.PlanId ? LatestName : StateStore.RepairsNameOf(activation.PlanId);
            var index = store.Plans[activation.PlanId].Schedule.Index;
            if (
                store.Read(name, RepairBook.Frame, file => RepairBook.Decode(file, PlanOf(activation), index)) is
                { } book
            )
            {
                books[activation] = book;
            }
        }

        return books;
    }

    /// <summary>Writes the whole book, which is a few kilobytes and changes at most a few times a second.</summary>
    /// <exception cref="IOException">It could not be stored.</exception>
    public void Write(Activation activation, RepairBook book)
    {
        if (_found is var (planId, file) && planId != activation.PlanId && store.Plans.ContainsKey(planId))
            store.Write(StateStore.RepairsNameOf(planId), file);
        _found = null;
        store.Write(LatestName, book.Encode(PlanOf(activation)));
    }

    private sealed record Latest(uint PlanId, byte[] File);
}
