using Fsw.Astro;
using Fsw.Astro.Arithmetic;
using Fsw.Daemon.Repair;
using Fsw.Testbed.Simulation;
using static Fsw.Testbed.Constellations.AgreementPlan;

namespace Fsw.Testbed.Constellations;

/// <summary>
/// One run of the flight autonomy alone, over a bad radio. Two relays keep proposing changes to the same few
/// terminals, and sources ask for paths through them. It has no plant: a terminal has lock just when its partner's
/// light would reach it.
/// </summary>
public sealed class AgreementRun
{
    // Mars is 3 to 20 light-minutes away.
    private const int MinLightS = 180;
    private const int MaxLightS = 1200;

    // The radio reorders packets widely in one run of three, and goes dead for a time in half of them.
    private const int RunsPerWideScatter = 3;
    private const double WideScatterS = 120;
    private const double NarrowScatterS = 2;
    private const double MaxLossShare = 0.8;
    private const double RepeatShare = 0.2;
    private const int MaxBlackoutS = 3600;

    private const int MeanRestartIntervalS = 1500;
    private const int MeanProposalIntervalS = 300;
    private const int MeanDemandIntervalS = 600;

    // How long before its start a link is proposed. Only a downlink may come at short notice.
    private const int ShortNoticeS = 20;
    private const int UplinkNoticeBeyondRoundTripS = 400;
    private const int DownlinkNoticeBeyondRoundTripS = 800;
    private const int MaxExtraNoticeS = 600;

    private const int MinLinkS = 100;
    private const int MaxExtraLinkS = 3000;
    private const int MaxExtraDemandS = 400;

    // A link that needs a yield takes two round trips to agree.
    private const int MaxRoundTripsOfNotice = 2;

    private readonly SeededRandom _random;
    private readonly LossyChannel<PeerMessage> _radio;
    private readonly (int FromS, int ToS) _blackout;
    private readonly Dictionary<long, AgreementNode> _nodes;

    private AgreementRun(ulong seed)
    {
        _random = new(seed);
        LightS = MinLightS + _random.Below(MaxLightS - MinLightS);
        _radio = DrawRadio(_random);
        _blackout = DrawBlackout(_random);

        var schedule = StartingSchedule(LightS);
        Audit = new(schedule);
        _nodes = schedule.Plan.Nodes.ToDictionary(node => node.Id, node => new AgreementNode(this, node.Id, schedule));
    }

    /// <summary>The changes that were agreed.</summary>
    public int Made => _nodes.Values.Sum(node => node.ChangesMade);

    public int Failed => _nodes.Values.Sum(node => node.ChangesFailed);

    /// <summary>The requests for an onward link that relays took on.</summary>
    internal int RequestsTaken => _nodes.Values.Sum(node => node.RequestsTaken);

    /// <summary>The changes that were agreed, of those that sources proposed.</summary>
    internal int MadeBySources => _nodes.Where(node => IsSource(node.Key)).Sum(node => node.Value.ChangesMade);

    public int Restarts { get; private set; }

    public int DoubleBookings => Audit.DoubleBookings;

    /// <summary>
    /// Each unbroken time in which a terminal pointed at a partner that did not come, as a share of its bound.
    /// </summary>
    public List<double> VainShares { get; } = [];

    internal int NowS { get; private set; }

    /// <summary>Between the two planets.</summary>
    internal int LightS { get; }

    /// <summary>The run goes on until the last light has arrived.</summary>
    internal int EndS => HorizonS + LightS;

    internal BookingAudit Audit { get; }

    public static AgreementRun Play(ulong seed)
    {
        var run = new AgreementRun(seed);
        while (run.NowS < run.EndS)
            run.Step();
        foreach (var node in run._nodes.Values)
            run.VainShares.AddRange(node.VainShares());
        return run;
    }

    internal void Transmit(long from, PeerMessage message)
    {
        Audit.Sent(message);
        bool isBlackedOut = NowS >= _blackout.FromS && NowS < _blackout.ToS;
        if (isBlackedOut)
            return;
        bool sharePlanet = IsSource(from) == IsSource(message.To);
        _radio.Send(message, Instant.FromUnixSeconds(NowS), sharePlanet ? 0 : LightS);
    }

    /// <summary>Whether a partner holds the other end of the link that a node holds at a time.</summary>
    internal bool PointsBack(long node, long partner, int timeS)
    {
        // A receiver's end comes one light time after the source's.
        int partnerS = timeS;
        if (IsSource(node))
            partnerS += LightS;
        else if (IsSource(partner))
            partnerS -= LightS;
        return _nodes[partner].PartnerAt(partnerS) == node;
    }

    /// <summary>A source needs its receiver's beacon. Without that, the receiver gets nothing either.</summary>
    internal bool SeesLight(long node, long partner)
    {
        if (IsSource(node))
            return _nodes[partner].ShowsBeacon(node, NowS);
        if (!PointsBack(node, partner, NowS))
            return false;
        return !IsSource(partner) || _nodes[node].ShowsBeacon(partner, NowS - LightS);
    }

    private static LossyChannel<PeerMessage> DrawRadio(SeededRandom random)
    {
        bool scattersWidely = random.OneIn(RunsPerWideScatter);
        double lossShare = random.Between(0, MaxLossShare);
        var settings = new ChannelSettings(
            ScatterS: scattersWidely ? WideScatterS : NarrowScatterS,
            LossShare: lossShare,
            RepeatShare: RepeatShare
        );
        return new(settings, random);
    }

    private static (int FromS, int ToS) DrawBlackout(SeededRandom random)
    {
        int fromS = random.Below(HorizonS);
        bool hasBlackout = random.Coin();
        if (!hasBlackout)
            return default;
        int lengthS = random.Below(MaxBlackoutS);
        return (fromS, fromS + lengthS);
    }

    private void Step()
    {
        while (_radio.TryReceive(Instant.FromUnixSeconds(NowS), out var message))
        {
            Audit.Arrived(message);
            _nodes[message.To].Receive(message);
        }

        // All point before any is ticked, since each one's lock depends on the others.
        foreach (var node in _nodes.Values)
            node.Point();
        foreach (var node in _nodes.Values)
            node.Tick();

        bool restarts = _random.OneIn(MeanRestartIntervalS);
        if (restarts)
            RestartAnyNode();
        bool proposes = _random.OneIn(MeanProposalIntervalS);
        if (proposes)
            ProposeAnyLink();
        bool demands = _random.OneIn(MeanDemandIntervalS);
        if (demands)
            DemandAnyPath();
        NowS++;
    }

    private void RestartAnyNode()
    {
        long node = FirstSource + _random.Below(_nodes.Count);
        _nodes[node].Restart();
        Restarts++;
    }

    private void ProposeAnyLink()
    {
        long partner = DrawPartner();
        int startS = NowS + DrawNoticeS(partner);
        int lengthS = MinLinkS + _random.Below(MaxExtraLinkS);
        int endS = Math.Min(HorizonS, startS + lengthS);
        long[] relays = DrawProposers();
        foreach (long relay in relays)
        {
            var link = IsSource(partner)
                ? LinkBetween(partner, relay, startS, endS)
                : LinkBetween(relay, partner, startS, endS);
            _nodes[relay].Propose(link);
        }
    }

    /// <summary>Two sources want the same times at one station, and often at one relay.</summary>
    private void DemandAnyPath()
    {
        long station = FirstStation + _random.Below(Stations);
        int firstSource = _random.Below(Sources);
        int startS = NowS + (DrawNoticeS(FirstSource) * (1 + _random.Below(MaxRoundTripsOfNotice)));
        int lengthS = MinLinkS + _random.Below(MaxExtraDemandS);
        int onwardS = startS + lengthS + LightS;
        if (onwardS + lengthS > HorizonS)
            return;

        foreach (int source in (int[])[firstSource, (firstSource + 1) % Sources])
        {
            long relay = FirstRelay + _random.Below(Relays);
            var own = LinkBetween(FirstSource + source, relay, startS, startS + lengthS);
            _nodes[own.Tx.Node].Demand(own, LinkBetween(relay, station, onwardS, onwardS + lengthS));
        }
    }

    private long DrawPartner()
    {
        bool isSource = _random.Coin();
        if (isSource)
            return FirstSource + _random.Below(Sources);
        return FirstStation + _random.Below(Stations);
    }

    private int DrawNoticeS(long partner)
    {
        bool isShort = _random.Coin();
        int extraS = _random.Below(MaxExtraNoticeS);
        int roundTripS = 2 * LightS;
        if (IsSource(partner))
            return roundTripS + UplinkNoticeBeyondRoundTripS + extraS;
        if (isShort)
            return ShortNoticeS + extraS;
        return roundTripS + DownlinkNoticeBeyondRoundTripS + extraS;
    }

    // Often both relays want the same terminal at the same time.
    private long[] DrawProposers()
    {
        bool bothPropose = _random.Coin();
        if (bothPropose)
            return [FirstRelay, FirstRelay + 1];
        long relay = FirstRelay + _random.Below(Relays);
        return [relay];
    }
}
