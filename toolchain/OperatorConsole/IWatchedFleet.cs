using Fsw.Ground.Fleets;
using Fsw.Ground.Fleets.Watching;
using Fsw.Ttc.Dictionary;

namespace Fsw.OperatorConsole;

/// <summary>All that the console needs of a fleet. The benchmark has a made-up one.</summary>
internal interface IWatchedFleet
{
    Fleet Fleet { get; }

    FleetSnapshot Snapshot();

    /// <summary>Returns at once. Later snapshots have the outcome.</summary>
    FleetCommand Send(long node, Message command);
}
