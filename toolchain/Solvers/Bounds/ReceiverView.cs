using Fsw.Scheduler.Plans;

namespace Fsw.Solvers.Bounds;

/// <summary>The senders that one receiver sees, as windows open and close.</summary>
internal sealed class ReceiverView(Node receiver)
{
    public Node Receiver => receiver;

    public Dictionary<long, Node> Sources { get; } = [];

    public Dictionary<long, Node> Relays { get; } = [];

    /// <summary>Of any source that it ever sees.</summary>
    public double BestRateMbps { get; private set; }

    /// <summary>The sources' terminals in view that reach that rate.</summary>
    public int TerminalsAtBestRate { get; private set; }

    /// <summary>Tells it of a sender that it will see. It must know them all before the first window opens.</summary>
    public void Expect(Node sender)
    {
        if (sender.Role != NodeRole.Source)
            return;
        double rateMbps = Math.Min(sender.RateMbps, receiver.RateMbps);
        BestRateMbps = Math.Max(BestRateMbps, rateMbps);
    }

    public void Open(Node sender)
    {
        SendersLike(sender).Add(sender.Id, sender);
        if (IsBestSource(sender))
            TerminalsAtBestRate += sender.Terminals;
    }

    public void Close(Node sender)
    {
        SendersLike(sender).Remove(sender.Id);
        if (IsBestSource(sender))
            TerminalsAtBestRate -= sender.Terminals;
    }

    private Dictionary<long, Node> SendersLike(Node sender) => sender.Role == NodeRole.Source ? Sources : Relays;

    private bool IsBestSource(Node sender) => sender.Role == NodeRole.Source && sender.RateMbps >= BestRateMbps;
}
