using Fsw.Ground.Fleets.Watching;

namespace Fsw.OperatorConsole.Views;

/// <summary>A mark for each large view. The page asks for one again only when its mark has changed.</summary>
internal sealed record ViewVersions(string Links, string Flown, string Log);

/// <summary>Sees what has changed between snapshots, which share each part that has not.</summary>
internal sealed class Versions
{
    private readonly Lock _lock = new();
    private FleetSnapshot? _last;
    private ViewVersions _versions = new(Fresh(), Fresh(), Fresh());

    public ViewVersions Of(FleetSnapshot snapshot)
    {
        lock (_lock)
        {
            var last = _last ?? snapshot;
            bool hasNewPlan = !ReferenceEquals(last.Plan, snapshot.Plan);
            if (hasNewPlan || !TerminalCounts(last).SequenceEqual(TerminalCounts(snapshot)))
                _versions = _versions with { Links = Fresh() };
            if (!ReferenceEquals(last.Flown, snapshot.Flown) || !ReferenceEquals(last.Outages, snapshot.Outages))
                _versions = _versions with { Flown = Fresh() };

            // An event's text takes its dates from the plan.
            bool hasNewEvents = hasNewPlan || !ReferenceEquals(last.Events, snapshot.Events);
            if (hasNewEvents || !ReferenceEquals(last.Commands, snapshot.Commands))
                _versions = _versions with { Log = Fresh() };
            _last = snapshot;
            return _versions;
        }
    }

    // A count would start again with the console, and an open page could meet the same one twice.
    private static string Fresh() => $"{Guid.NewGuid():N}";

    private static IEnumerable<int?> TerminalCounts(FleetSnapshot snapshot) =>
        snapshot.Nodes.Select(view => view.Status?.Terminals.Count);
}
