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
    private const int MaxCopies = 2;

    // Packets that are due at the same instant arrive in the order in which they were sent.
    private readonly PriorityQueue<T, (Instant At, long Order)> _inFlight = new();

    public long Sent { get; private set; }

    public Instant? NextArrival => _inFlight.TryPeek(out _, out var due) ? due.At : null;

    /// <param name="lightS">Added to the delay.</param>
    public void Send(T packet, Instant now, double lightS = 0)
    {
        Sent++;
        bool isRepeated = random.Fraction() < settings.RepeatShare;
        int copies = isRepeated ? MaxCopies : 1;
        for (int copy = copies; copy > 0; copy--)
        {
            bool survives = random.Fraction() >= settings.LossShare;
            if (!survives)
                continue;

            double scatterS = settings.ScatterS * random.Fraction();
            var arrival = now.PlusSeconds(lightS + settings.DelayS + scatterS);
            long order = (MaxCopies * Sent) + copy;
            _inFlight.Enqueue(packet, (arrival, order));
        }
    }

    public bool TryReceive(Instant now, out T packet)
    {
        bool hasArrived = NextArrival <= now;
        if (!hasArrived)
        {
            packet = default!;
            return false;
        }

        packet = _inFlight.Dequeue();
        return true;
    }
}
