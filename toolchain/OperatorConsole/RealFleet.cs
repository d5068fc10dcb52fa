using Fsw.Ground.Fleets;
using Fsw.Ground.Fleets.Watching;
using Fsw.Ttc.Dictionary;

namespace Fsw.OperatorConsole;

internal sealed class RealFleet(FleetWatcher watcher) : IWatchedFleet
{
    public Fleet Fleet => watcher.Fleet;

    public FleetSnapshot Snapshot() => watcher.Snapshot();

    public FleetCommand Send(long node, Message command) => watcher.Send(node, command);
}
