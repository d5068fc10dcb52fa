using System.Collections.Concurrent;
using System.Diagnostics;
using Fsw.Ground.Fleets.Watching;

namespace Fsw.Ground.Fleets;

/// <summary>Takes many nodes at once through the steps of a job. One that fails a step takes no later one.</summary>
public sealed class FleetSession(IReadOnlyList<FleetNode> nodes) : IDisposable
{
    private readonly ConcurrentDictionary<long, NodeLink> _links = [];
    private readonly ConcurrentDictionary<long, Exception> _failures = [];
    private readonly ConcurrentDictionary<long, (NodeStatus Status, long At)> _answers = [];

    /// <summary>In the order of the nodes.</summary>
    public IReadOnlyList<(FleetNode Node, Exception Cause)> Failures =>
        [.. nodes.Where(HasFailed).Select(node => (node, _failures[node.Id]))];

    /// <summary>Asks every node for its status, and compares the answers.</summary>
    public IReadOnlyList<NodeView> CallRoll()
    {
        Each(link => _answers[link.Node.Id] = (link.Status(), Stopwatch.GetTimestamp()));
        return Compare().Views;
    }

    /// <summary>Returns when every node has done the step or has failed.</summary>
    public void Each(Action<NodeLink> step) => Each(nodes, step);

    public void Dispose()
    {
        foreach (var link in _links.Values)
            link.Dispose();
    }

    internal void Each(IEnumerable<FleetNode> some, Action<NodeLink> step)
    {
        // The steps wait on sockets, so each has a thread of its own.
        Task Begin(FleetNode node) => Task.Factory.StartNew(() => Run(node, step), TaskCreationOptions.LongRunning);

        Task.WaitAll([.. some.Where(node => !HasFailed(node)).Select(Begin)]);
    }

    internal bool HasFailed(FleetNode node) => _failures.ContainsKey(node.Id);

    internal void Fail(FleetNode node, string cause) => _failures.TryAdd(node.Id, new InvalidDataException(cause));

    /// <summary>Its answer to the roll call, or null.</summary>
    internal NodeStatus? StatusOf(FleetNode node) => _answers.GetValueOrDefault(node.Id).Status;

    /// <summary>The answers to the roll call, at the age that they now have.</summary>
    internal (FleetConsensus Consensus, NodeView[] Views) Compare() => NodeView.Compare([.. nodes.Select(ViewOf)]);

    /// <summary>A plan from the ground's copies, or from the nearest node that can send it, or else null.</summary>
    internal Planning.PackedFile? FindPlan(PlanShelf shelf, uint planId)
    {
        var found = shelf.Find(planId);
        var holders = nodes.Where(node => StatusOf(node) is { IsFirstRelease: false } status && status.Has(planId));
        foreach (var holder in holders.OrderBy(node => node.LightTimeS).TakeWhile(_ => found is null))
            Each([holder], link => found = shelf.Download(link, planId));
        return found;
    }

    private NodeView ViewOf(FleetNode node)
    {
        if (_answers.TryGetValue(node.Id, out var answer))
        {
            double ageS = Stopwatch.GetElapsedTime(answer.At).TotalSeconds;
            return new NodeView(node, answer.Status, ageS, IsStale: false, Trouble: null, [], ForecastTbit: null);
        }

        var failure = _failures.GetValueOrDefault(node.Id);
        string[] marks = [NodeView.MarkOf(failure, hasAnswered: false)];
        return new NodeView(node, Status: null, AgeS: null, IsStale: true, failure?.Message, marks, ForecastTbit: null);
    }

    private void Run(FleetNode node, Action<NodeLink> step)
    {
        try
        {
            step(_links.GetOrAdd(node.Id, _ => new NodeLink(node)));
        }
        catch (Exception error) when (NodeLink.IsFailure(error))
        {
            _failures[node.Id] = error;
        }
    }
}
