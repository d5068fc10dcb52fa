using Fsw.Astro.Arithmetic;
using Fsw.Testbed.Flights;
using Fsw.Testbed.Simulation;

namespace Fsw.Testbed.Constellations;

/// <summary>
/// The low-rate radio between all nodes: light time, some loss, and nothing to or from a silent node.
/// </summary>
public sealed class RadioNet(Flight flight, double lossShare, ulong seed)
{
    /// <summary>What it loses of the messages about repairs.</summary>
    public const double PeerLossShare = 0.05;

    private readonly LossyChannel<(long To, Action Deliver)> _channel = new(
        new ChannelSettings(DelayS: 0.1, ScatterS: 0.1, LossShare: lossShare),
        new SeededRandom(seed)
    );

    /// <param name="deliver">Is called when the packet arrives, if it does.</param>
    public void Send(long from, long to, Action deliver)
    {
        if (!IsSilent(from))
            _channel.Send((to, deliver), flight.Now, flight.LightS(from, to));
    }

    public void DeliverDue()
    {
        while (_channel.TryReceive(flight.Now, out var packet))
        {
            if (!IsSilent(packet.To))
                packet.Deliver();
        }
    }

    private bool IsSilent(long node) =>
        flight.Faults.Any(fault => fault.Kind == FaultKind.Silence && fault.Afflicts(new(node, 0), flight.PlanS));
}
