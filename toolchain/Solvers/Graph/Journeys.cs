using Fsw.Scheduler.Plans;

namespace Fsw.Solvers.Graph;

/// <summary>
/// The paper's reduction: a time between two nodes is kept only if it lies on a path of one or two hops to the ground.
/// </summary>
internal sealed class Journeys
{
    private const int NeverS = int.MaxValue;

    private readonly PlanIndex _index;
    private readonly HashSet<string> _groundBodies;

    // By node: when it may first have data, and when its last window to the ground ends.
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
            if (index.SenderOf(window).Role == NodeRole.Relay)
                _lastDownlinkS[window.Tx] = Math.Max(window.EndS, LastDownlinkS(window.Tx));
            else if (EndsAtEitherPlanet(window))
                _firstArrivalS[window.Rx] = Math.Min(window.StartS + plan.ShiftS(window), FirstArrivalS(window.Rx));
        }
    }

    /// <summary>
    /// Whether data that is sent in a part of a window can have come from a source, and can reach the ground.
    /// </summary>
    public bool Include(Window window, int startS, int endS)
    {
        if (_index.SenderOf(window).Role == NodeRole.Relay)
            return endS > FirstArrivalS(window.Tx);
        if (_index.ReceiverOf(window).Role != NodeRole.Relay)
            return true;

        int arrivalS = startS + _index.Plan.ShiftS(window);
        return EndsAtEitherPlanet(window) && arrivalS < LastDownlinkS(window.Rx);
    }

    private int FirstArrivalS(long node) => _firstArrivalS.GetValueOrDefault(node, NeverS);

    private int LastDownlinkS(long node) => _lastDownlinkS.GetValueOrDefault(node);

    /// <summary>Whether the receiver is at the sender's body, or at one that has a station.</summary>
    private bool EndsAtEitherPlanet(Window window)
    {
        string body = _index.ReceiverOf(window).Body;
        return body == _index.SenderOf(window).Body || _groundBodies.Contains(body);
    }
}
