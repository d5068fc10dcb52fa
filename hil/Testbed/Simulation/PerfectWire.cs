using Fsw.Astro;
using Fsw.BundleAgent;

namespace Fsw.Testbed.Simulation;

/// <summary>Joins bundle agents with no delay and no loss.</summary>
/// <param name="agentOf">Finds the agent that a node has now.</param>
internal sealed class PerfectWire(Func<long, Agent> agentOf)
{
    // What a power cut leaves here is delivered after the next tick.
    private readonly Queue<(long From, long To, byte[] Segment)> _inFlight = [];

    /// <summary>Ticks one node's agent, and then hands over all that it has sent.</summary>
    public void Tick(long node, Instant now)
    {
        agentOf(node).Tick(now, (to, segment, _) => _inFlight.Enqueue((node, to, segment.ToArray())));
        while (_inFlight.TryDequeue(out var sent))
            agentOf(sent.To).Receive(sent.From, sent.Segment);
    }
}
