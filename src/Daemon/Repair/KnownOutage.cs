using Fsw.Scheduler.Plans;

namespace Fsw.Daemon.Repair;

/// <summary>An outage, by the latest word of the node that reported it.</summary>
public sealed record KnownOutage(long Origin, int Number, Certainty Certainty, Outage Outage)
{
    // In a span, the terminal index that stands for a whole node.
    private const int WholeNode = -1;

    /// <summary>The outage as messages and files carry it: a link with the same terminal at both ends.</summary>
    internal Link Span
    {
        get
        {
            var terminal = new TerminalId(Outage.Node, Outage.Terminal ?? WholeNode);
            return new Link(terminal, terminal, Outage.StartS, Outage.EndS);
        }
    }

    internal static KnownOutage Of(long origin, int number, Certainty certainty, Link span)
    {
        int? terminal = span.Tx.Index < 0 ? null : span.Tx.Index;
        var outage = new Outage(span.Tx.Node, terminal, span.StartS, span.EndS);
        return new KnownOutage(origin, number, certainty, outage);
    }

    /// <summary>Whether both speak of one outage. Only its end changes from one word to the next.</summary>
    internal bool IsSameAs(KnownOutage other)
    {
        var withOthersEnd = Outage with { EndS = other.Outage.EndS };
        return Origin == other.Origin && Certainty == other.Certainty && withOthersEnd == other.Outage;
    }
}
