using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Repair;

/// <summary>The outages that a node knows of. It tells every peer of its own, again and again as they last.</summary>
internal sealed class OutageTable(RepairContext context, Proposer proposer)
{
    // A fault of unknown length is expected to last as long again as it has, and at least this long.
    private const int MinExpectedS = 4 * 3600;

    // Under the traffic model links last minutes, and a repair that looks hours ahead gives up hundreds for one cloud.
    private const int MinExpectedTrafficS = 1200;
    private const int RepeatS = 120;
    private const int RepeatsAfterEndS = 900;

    // By the number of each of this node's own words.
    private readonly Dictionary<int, int> _toldAtS = [];

    public IEnumerable<Outage> All => EndingSuspicionsBy(int.MaxValue);

    /// <summary>All the outages, as they would be if those that are only suspected were over by a time.</summary>
    public IEnumerable<Outage> EndingSuspicionsBy(int endS)
    {
        var outages = context.Book.Outages.Select(known => EndingSuspicionBy(known, endS));
        return outages.Where(outage => outage.StartS < outage.EndS);
    }

    public void Announce(Outage outage) => LearnOwn(Certainty.Announced, outage);

    /// <summary>Says that something is out, since a time. Saying so again keeps its expected end ahead.</summary>
    public void Report(long node, int? terminal, Certainty certainty, int sinceS)
    {
        var own = FindOwn(node, terminal, certainty);
        var outage = own?.Outage ?? new Outage(node, terminal, Math.Max(0, sinceS), EndS: 0);
        int minExpectedS = context.View.Plan.Model == PlanModel.Traffic ? MinExpectedTrafficS : MinExpectedS;
        int expectedS = Math.Max(minExpectedS, context.NowS - outage.StartS);

        // The end moves only when less than half of what is expected is left.
        if (outage.EndS < context.NowS + (expectedS / 2))
            LearnOwn(certainty, outage with { EndS = context.NowS + expectedS });
    }

    /// <summary>Says that what this node has reported as out, if it has, works again.</summary>
    public void End(long node, int? terminal, Certainty certainty)
    {
        var own = FindOwn(node, terminal, certainty);
        if (own is null)
            return;

        int endS = Math.Max(own.Outage.StartS, context.NowS);
        LearnOwn(certainty, own.Outage with { EndS = endS });
    }

    /// <summary>This node's own word on an outage that has not ended.</summary>
    public KnownOutage? FindOwn(long node, int? terminal, Certainty certainty)
    {
        foreach (var known in context.Book.Outages)
        {
            bool isOwn = known.Origin == context.Node;
            bool matches =
                known.Certainty == certainty && known.Outage.Node == node && known.Outage.Terminal == terminal;
            if (isOwn && matches && known.Outage.EndS > context.NowS)
                return known;
        }

        return null;
    }

    public void Receive(PeerMessage message)
    {
        if (message.Origin == message.From)
            Learn(KnownOutage.Of(message.Origin, message.Number, (Certainty)message.Detail, message.Span));
    }

    public void Tick()
    {
        foreach (var known in context.Book.Outages)
        {
            if (known.Origin != context.Node || context.NowS > known.Outage.EndS + RepeatsAfterEndS)
                continue;
            if (_toldAtS.TryGetValue(known.Number, out int toldAtS) && Math.Abs(context.NowS - toldAtS) < RepeatS)
                continue;
            TellPeers(known);
        }
    }

    private static Outage EndingSuspicionBy(KnownOutage known, int endS)
    {
        if (known.Certainty != Certainty.Suspected)
            return known.Outage;
        return known.Outage with { EndS = Math.Min(known.Outage.EndS, endS) };
    }

    private void TellPeers(KnownOutage own)
    {
        int nowS = context.NowS;
        _toldAtS[own.Number] = nowS;
        var (origin, number, certainty, _) = own;
        foreach (long peer in context.Peers)
        {
            var message = new PeerMessage(origin, peer, nowS, Verb.Outage, origin, number, (byte)certainty, own.Span);
            context.Outbox.Add(message);
        }
    }

    private void LearnOwn(Certainty certainty, Outage outage)
    {
        int number = context.TakeNumber();
        Learn(new KnownOutage(context.Node, number, certainty, outage));
    }

    private void Learn(KnownOutage word)
    {
        var earlier = context.Book.Outages.Find(word.IsSameAs);
        bool isStale = earlier is not null && earlier.Number >= word.Number;
        if (isStale || !IsCredible(word))
            return;

        if (earlier?.Origin == context.Node)
            _toldAtS.Remove(earlier.Number);
        context.Record(word, earlier);
        context.Raised.Add(RepairMessages.OutageKnown.With(word.Certainty, word.Outage, word.Origin));
        context.WantRepair(RepairCause.Outage);
        if (word.Certainty == Certainty.Announced)
            ReleaseOwnLinksIn(word.Outage);
    }

    private bool IsCredible(KnownOutage word)
    {
        var outage = word.Outage;
        int terminalsInPlan = context.View.Index.FindNode(outage.Node)?.Terminals ?? 0;
        if ((outage.Terminal ?? 0) >= terminalsInPlan)
            return false;

        // A node knows better than any other whether it has failed.
        bool saysThisNodeFailed = outage.Node == context.Node && word.Certainty == Certainty.Failed;
        return !saysThisNodeFailed || word.Origin == context.Node;
    }

    private void ReleaseOwnLinksIn(Outage outage)
    {
        var lost = context.View.Within([outage]);
        foreach (var span in lost.Where(span => span.Has(context.Node)))
            proposer.Release(span);
    }
}
