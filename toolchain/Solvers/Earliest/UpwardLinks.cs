using Fsw.Scheduler.Plans;

namespace Fsw.Solvers.Earliest;

/// <summary>
/// Books links of their own for the bursts that go up, in order of due. Each goes straight to its spacecraft, or
/// through the one relay that could pass it on sooner.
/// </summary>
internal sealed class UpwardLinks(PlanIndex index, Calendar calendar)
{
    private readonly ILookup<(long Tx, long Rx), Window[]> _runs = index
        .Plan.Windows.Where(window => !index.LeadsDown(window))
        .Runs()
        .ToLookup(run => (run[0].Tx, run[0].Rx));

    public void Book()
    {
        foreach (var burst in index.Plan.Bursts.OrderBy(burst => burst.DueS))
        {
            if (burst.To is not { } destination)
                continue;
            foreach (var part in burst.Parts)
                Book(part, destination);
        }
    }

    private void Book(BurstPart part, long destination)
    {
        double mbit = part.Gbit * Burst.MbitPerGbit;
        var relays = index.Plan.Nodes.Where(node => node.Role == NodeRole.Relay);
        long[] straight = [part.Node, destination];
        var paths = relays.Select(relay => new[] { part.Node, relay.Id, destination }).Prepend(straight);
        long[] quickest = paths.MinBy(path => ArrivalS(path, part.AtS, mbit))!;
        if (ArrivalS(quickest, part.AtS, mbit) == int.MaxValue)
            return;

        int readyS = part.AtS;
        foreach (var hop in quickest.Zip(quickest.Skip(1)))
            readyS = BookHop(_runs[hop], readyS, mbit);
    }

    /// <summary>An estimate that counts only each hop's first link.</summary>
    private int ArrivalS(long[] path, int readyS, double mbit)
    {
        foreach (var hop in path.Zip(path.Skip(1)))
        {
            if (calendar.FirstVacancy(_runs[hop], readyS) is not { } vacancy)
                return int.MaxValue;
            readyS = vacancy.EndAfter(mbit) + FlightS(vacancy);
        }

        return readyS;
    }

    /// <summary>Gives the time at which all has arrived, or the horizon if the windows are too few.</summary>
    private int BookHop(IEnumerable<Window[]> runs, int fromS, double leftMbit)
    {
        while (calendar.FirstVacancy(runs, fromS) is { } vacancy)
        {
            if (calendar.Book(vacancy, vacancy.EndAfter(leftMbit)) is not { } link)
            {
                fromS = vacancy.StartS + vacancy.PatienceS;
                continue;
            }

            leftMbit -= vacancy.CapacityMbit(link.EndS);
            if (leftMbit <= 0)
                return link.EndS + FlightS(vacancy);
            fromS = link.EndS;
        }

        return index.Plan.HorizonS;
    }

    private static int FlightS(Vacancy vacancy) => Math.Max(1, vacancy.Opening.MaxShiftS);
}
