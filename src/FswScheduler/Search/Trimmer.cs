namespace Fsw.Scheduler.Search;

/// <summary>Ends a round: meets what the annealing has left unmet, where cutting links short is enough.</summary>
internal sealed class Trimmer(Workspace space)
{
    public void Trim()
    {
        foreach (var penalty in space.Penalties.All)
            penalty.Enforce();

        space.Score.SetFinalPrices();
        DropIdleLinks();

        foreach (var penalty in space.Penalties.All)
            penalty.Balance();
    }

    /// <summary>Drops the links whose loss costs nothing.</summary>
    private void DropIdleLinks()
    {
        var timelines = space.Timelines;
        for (int link = timelines.FirstLink; link < timelines.EndLink; link++)
        {
            if (timelines[link].Hop == Hop.None)
                continue;

            bool edited = space.Editor.Remove(link);
            space.Conclude(edited, minGainMbit: 0);
        }
    }
}
