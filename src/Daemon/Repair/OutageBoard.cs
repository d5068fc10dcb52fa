using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Repair;

/// <summary>The outages that a node knows of. It tells every peer of its own, and repeats that while they last.</summary>
internal sealed class OutageBoard(RepairDesk desk, Proposer proposer)
{
    // A fault of unknown length is expected to last as long again as it has, and at least this long.
    private const int LeastExpectedS = 4 * 3600;
    private const int RepeatS = 120;
    private const int RepeatsAfterEndS = 900;

    private readonly Dictionary<int, int> _toldAtS = [];

    public IEnumerable<Outage> All => EndingSuspicionsBy(int.MaxValue);

    /// <summary>All the outages, as they would be if those that are only suspected were over by a time.</summary>
    public IEnumerable<Outage> EndingSuspicionsBy(int endS) =>
        desk
            .Book.Outages.Select(known =>
                known.Certainty == Certainty.Suspected
                    ? known.Outage with
                    {
                        EndS = Math.Min(known.Outage.EndS, endS),
                    }
                    : known.Outage
            )
            .Where(outage => outage.StartS < outage.EndS);

    public void Announce(Outage outage) => Learn(new(desk.Node, desk.TakeNumber(), Certainty.Announced, outage));

    /// <summary>Says that something is out, since a time. Saying so again and again keeps its expected end ahead.</summary>
    public void Suspect(long node, int? terminal, Certainty certainty, int sinceS)
    {
        var own = Open(node, terminal, certainty);
        var outage = own?.Outage ?? new(node, terminal, Math.Max(0, sinceS), 0);
        int expectedS = Math.Max(LeastExpectedS, desk.NowS - outage.StartS);
        if (outage.EndS < desk.NowS + (expectedS / 2))
            Learn(new(desk.Node, desk.TakeNumber(), certainty, outage with { EndS = desk.NowS + expectedS }));
    }

    public void Clear(long node, int? terminal, Certainty certainty)
    {
        if (Open(node, terminal, certainty) is { } own)
        {
            Learn(
                own with
                {
                    Number = desk.TakeNumber(),
                    Outage = own.Outage with { EndS = Math.Max(own.Outage.StartS, desk.NowS) },
                }
            );
        }
    }

    public KnownOutage? Open(long node, int? terminal, Certainty certainty)
    {
        foreach (var known in desk.Book.Outages)
        {
            if (
                (known.Origin, known.Certainty, known.Outage.Node, known.Outage.Terminal)
                    == (desk.Node, certainty, node, terminal)
                && known.Outage.EndS > desk.NowS
            )
            {
                return known;
            }
        }

        return null;
    }

    public void Hear(PeerMessage message)
    {
        if (message.Origin == message.From)
            Learn(KnownOutage.Of(message.Origin, message.Number, (Certainty)message.Detail, message.Span));
    }

    public void Tick()
    {
        foreach (var known in desk.Book.Outages)
        {
            if (known.Origin != desk.Node || desk.NowS > known.Outage.EndS + RepeatsAfterEndS)
                continue;
            if (_toldAtS.TryGetValue(known.Number, out int toldAtS) && Math.Abs(desk.NowS - toldAtS) < RepeatS)
                continue;
            _toldAtS[known.Number] = desk.NowS;
            foreach (long peer in desk.Peers)
            {
                desk.Outbox.Add(
                    new(
                        desk.Node,
                        peer,
                        desk.NowS,
                        Verb.Outage,
                        desk.Node,
                        known.Number,
                        (byte)known.Certainty,
                        known.Span
                    )
                );
            }
        }
    }

    private void Learn(KnownOutage word)
    {
        var outage = word.Outage;
        var earlier = desk.Book.Outages.Find(word.IsSameAs);
        if (
            earlier?.Number >= word.Number
            || (outage.Terminal ?? 0) >= (desk.View.Index.FindNode(outage.Node)?.Terminals ?? 0)
        )
        {
            return;
        }

        // A node knows better than any other whether it has failed.
        if (outage.Node == desk.Node && word.Origin != desk.Node && word.Certainty == Certainty.Failed)
            return;
        if (earlier?.Origin == desk.Node)
            _toldAtS.Remove(earlier.Number);
        desk.Book = desk.Book with
        {
            Outages = earlier is null ? desk.Book.Outages.Add(word) : desk.Book.Outages.Replace(earlier, word),
        };
        desk.Raised.Add(RepairMessages.OutageKnown.With(word.Certainty, outage, word.Origin));
        desk.Cause ??= RepairCause.Outage;
        if (word.Certainty != Certainty.Announced)
            return;
        foreach (var span in desk.View.Within([outage]).Where(span => span.Has(desk.Node)))
            proposer.Release(span);
    }
}
