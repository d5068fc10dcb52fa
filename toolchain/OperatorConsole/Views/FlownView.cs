using Fsw.Ground.Fleets;
using Fsw.Ground.Fleets.Watching;

namespace Fsw.OperatorConsole.Views;

/// <summary>What has happened on the timeline's rows. It changes far more often than their links do.</summary>
internal sealed record FlownView(FlownRow[] Rows, OutageBar[] Outages)
{
    public static FlownView Of(Fleet fleet, FleetSnapshot snapshot)
    {
        var rows =
            from interval in snapshot.Flown
            group LockBar.Of(interval, fleet) by interval.Terminal into locks
            select new FlownRow($"{locks.Key.Node}", locks.Key.Index, [.. locks]);
        return new([.. rows], [.. snapshot.Outages.Select(OutageBar.Of)]);
    }
}

internal sealed record FlownRow(string Id, int Terminal, LockBar[] Locks);

/// <param name="IsOpen">Whether it has not been seen to end. The page then draws it up to the latest report.</param>
internal sealed record LockBar(double Start, double End, bool IsOpen, string Partner)
{
    public static LockBar Of(FlownInterval interval, Fleet fleet) =>
        new(
            interval.Start.ForPage(),
            (interval.End ?? interval.Start).ForPage(),
            interval.End is null,
            fleet.Names.NameOrNumber(interval.Partner)
        );
}

/// <param name="Terminal">Null for the whole node.</param>
internal sealed record OutageBar(string Id, int? Terminal, double Start, double End, string Certainty)
{
    public static OutageBar Of(FleetOutage outage) =>
        new($"{outage.Node}", outage.Terminal, outage.Start.ForPage(), outage.End.ForPage(), outage.Certainty);
}
