using Fsw.Scheduler.Plans;

namespace Fsw.Solvers.Graph;

/// <summary>The paper's reduction: a time between two nodes is kept only if it lies on a path of one or two hops to the ground.</summary>
internal sealed class Journeys
{
    private readonly PlanIndex _index;
    private readonly HashSet<string> _groundBodies;
    private readonly Dictionary<long, int> _firstArrivalS = [];
    private readonly Dictionary<long, int> _lastDownlinkS = [];

    public Journeys(PlanIndex index)
    {
        _index = index;
        var plan = index.Plan;
        _groundBodies = [.. plan.Nodes.Where(node => node.Role == NodeRole.Ground).Select(node => node.Body)];
        foreach (var node in plan.Nodes.Where(node => node.HeldTbit > 0))
            _firstArrivalS[node.Id] = 0;
        foreach (var carried in plan.CarriedLinks)
            _firstArrivalS[carried.Link.Rx.Node] = 0;
        foreach (var window in plan.Windows)
        {
            if (index.FindNode(window.Tx)!.Role == NodeRole.Relay)
            {
                _lastDownlinkS[window.Tx] = Math.Max(window.EndS, _lastDownlinkS.GetValueOrDefault(window.Tx));
            }
            else if (IsAtEitherEnd(window))
            {
                _firstArrivalS[window.Rx] = Math.Min(
                    window.StartS + plan.ShiftS(window),
                    _firstArrivalS.GetValueOrDefault(window.Rx, int.MaxValue)
                );
            }
        }
    }

    /// <summary>Whether data that is sent in a part of a window can have come from a source, and can reach the ground.</summary>
    public bool Pass(Window window, int startS, int endS) =>
        (_index.FindNode(window.Tx)!.Role, _index.FindNode(window.Rx)!.Role) switch
        {
            (NodeRole.Relay, _) => endS > _firstArrivalS.GetValueOrDefault(window.Tx, int.MaxValue),
            (_, NodeRole.Relay) => IsAtEitherEnd(window)
                && startS + _index.Plan.ShiftS(window) < _lastDownlinkS.GetValueOrDefault(window.Rx),
            _ => true,
        };

    private bool IsAtEitherEnd(Window window) =>
        _index.FindNode(window.Rx)!.Body is var body
        && (body == _index.FindNode(window.Tx)!.Body || _groundBodies.Contains(body));
}
