using Fsw.Astro;
using Fsw.Astro.Arithmetic;

namespace Fsw.Testbed.Simulation;

/// <param name="ScatterS">Each packet takes up to this much longer, which reorders them.</param>
public sealed record ChannelSettings(
    double DelayS = 0,
    double ScatterS = 0,
    double LossShare = 0,
    double RepeatShare = 0
);

/// <summary>One direction of a link that delays, reorders, repeats and loses.</summary>
public sealed class LossyChannel<T>(ChannelSettings settings, SeededRandom random)
{
    private readonly PriorityQueue<T, (Instant At, long Order)> _inFlight = new();

    public long Sent { get; private set; }

    public Instant? NextArrival => _inFlight.TryPeek(out _, out var due) ? due.At : null;

    /// <param name="lightS">Added to the delay.</param>
    public void Send(T packet, Instant now, double lightS = 0)
    {
        Sent++;
        for (int copies = random.Fraction() < settings.RepeatShare ? 2 : 1; copies > 0; copies--)
        {
            if (random.Fraction() >= settings.LossShare)
            {
                _inFlight.Enqueue(
                    packet,
                    (
                        now.PlusSeconds(lightS + settings.DelayS + (settings.ScatterS * random.Fraction())),
                        (2 * Sent) + copies
                    )
                );
            }
        }
    }

    public bool TryReceive(Instant now, out T packet)
    {
        bool hasArrived = NextArrival <= now;
        packet = hasArrived ? _inFlight.Dequeue() : default!;
        return hasArrived;
    }
}
