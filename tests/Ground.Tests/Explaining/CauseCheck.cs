using Fsw.Astro;
using Fsw.Ground.Explaining;
using Fsw.Ground.Sky;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring;

namespace Fsw.Ground.Tests.Explaining;

/// <summary>
/// Checks one cause of a pair at the middle of its span: that it is so, that it goes when it is taken out of the input,
/// and, if it was the only one, that a link is then legal or useful.
/// </summary>
internal sealed class CauseCheck(Built built, Link[] links, Cause cause, IReadOnlyList<Cause> all)
{
    private const double RoundingTbit = 1e-7;
    private const double EarthAndAirKm = 6478.137;

    private readonly long _tx = cause.Pair!.Value.Tx;
    private readonly long _rx = cause.Pair!.Value.Rx;
    private readonly int _timeS = (cause.StartS + cause.EndS) / 2;

    private Mission Mission => built.Mission;

    private Probe Here => ProbeOf(built);

    private Cause[] Others => [.. all.Where(other => other != cause && other.StartS <= _timeS && _timeS < other.EndS)];

    private bool IsAlone => Others.Length == 0;

    private int MinLinkS =>
        Math.Max(
            Mission.MinLinkS,
            1 + (int)built.Index.AcquisitionS(built.Index.FindNode(_tx)!, built.Index.FindNode(_rx)!)
        );

    /// <summary>Gives whether it was the only cause, and the link that it kept out was seen to come.</summary>
    public bool Run() =>
        cause.Kind switch
        {
            CauseKind.Roles => Roles(),
            CauseKind.Model => Model(),
            CauseKind.NoWindow => NoWindow(),
            CauseKind.NoLinkRule or CauseKind.Range => Rule(),
            CauseKind.Body => Earth(),
            CauseKind.Mask => Mask(),
            CauseKind.Sun => Blocks(Mission.With(cause.Node!.Value, node => node with { SunKeepOutDeg = 0 }), links),
            CauseKind.Gimbal => Gimbal(),
            CauseKind.Outage => Outage(),
            CauseKind.Rival => Rival(),
            CauseKind.TooShort => TooShort(),
            CauseKind.MinLink => MinLink(),
            CauseKind.Slew => Slew(),
            CauseKind.Frozen => Frozen(),
            CauseKind.Laser => Laser(),
            CauseKind.Cloud => Cloud(),
            CauseKind.EmptyStore => EmptyStore(),
            CauseKind.NoWayOnward => NoWayOnward(),
            CauseKind.RelayFull => Shortfall("buffer_tbit", Mission.WithAll(node => node with { BufferTbit = null })),
            CauseKind.Fairness => Shortfall("fairness", Mission with { Fairness = 0 }),
            CauseKind.NoGain => NoGain(),
            CauseKind.Missed => Missed(),
            _ => throw new ArgumentException($"{cause.Kind} is no cause of a pair"),
        };

    private static Score ScoreOf(Built plan, IEnumerable<Link> links) => new(new(plan.Index, links));

    private Probe ProbeOf(Built plan, Link[]? kept = null) => new(plan, kept ?? links, _tx, _rx, _timeS);

    private double GainTbit(Built plan, Link added, Link[]? kept = null) =>
        ScoreOf(plan, [.. kept ?? links, added]).ValueTbit - ScoreOf(plan, kept ?? links).ValueTbit;

    /// <summary>Builds the changed input, and sees that the cause has gone.</summary>
    private Built Without(Mission changed, Link[]? kept = null)
    {
        var plan = changed.Build();
        var causes = plan.Explain(kept ?? links).OfPair(_tx, _rx, cause.StartS, cause.EndS).Causes;
        var holding = causes.Where(other => other.StartS <= _timeS && _timeS < other.EndS);
        Assert.DoesNotContain(holding, other =>
            (other.Kind, other.Node, other.Terminal) == (cause.Kind, cause.Node, cause.Terminal)
        );
        return plan;
    }

    private bool Opens(Mission changed)
    {
        Assert.False(built.HasWindow(_tx, _rx, _timeS));
        var plan = Without(changed with { Pins = [] }, kept: []);
        Assert.True(!IsAlone || plan.HasWindow(_tx, _rx, _timeS));
        return IsAlone;
    }

    private Mission WithRow(Mission mission) =>
        mission with
        {
            Rows = [new(_tx, _rx, cause.StartS, cause.EndS, 1000, 1, 0)],
            Outages = [],
            Bursts = [],
        };

    private Mission WithoutOrbits(Mission mission) =>
        WithRow(mission).WithAll(node => node with { Place = "" }) with
        {
            Rules = [],
        };

    private bool Roles()
    {
        Assert.Equal(Mission.Node(_tx).Role, Mission.Node(_rx).Role);
        var plain = WithoutOrbits(Mission).WithAll(node => new(node.Id, node.Role, 1, 1));
        return Opens(
            plain
                .With(_tx, node => node with { Role = NodeRole.Source })
                .With(_rx, node => node with { Role = NodeRole.Ground })
        );
    }

    private bool Model()
    {
        Assert.False((WithoutOrbits(Mission) with { Pins = [] }).Build().HasWindow(_tx, _rx, _timeS));
        return Opens(WithoutOrbits(Mission) with { IsTraffic = true });
    }

    private bool NoWindow()
    {
        Assert.DoesNotContain(built.Contacts.Contacts, each =>
            each.Tx == _tx && each.Rx == _rx && each.StartS <= _timeS && _timeS < each.EndS
        );
        return Opens(WithRow(Mission));
    }

    private bool Rule() => Opens(Mission with { Rules = [.. Mission.Rules, (_tx, _rx, 1e6)] });

    /// <summary>The Earth cannot be taken away, but the orbits can.</summary>
    private bool Earth()
    {
        var (txKm, rxKm) = (PlaceKm(_tx), PlaceKm(_rx));
        if (cause.Node is not null)
        {
            Assert.True(ElevationDeg() < 0.3);
        }
        else
        {
            var points = Enumerable.Range(0, 1001).Select(step => txKm + ((rxKm - txKm) * (step / 1000.0)));
            Assert.True(points.Min(km => km.Length) < EarthAndAirKm + 1);
        }

        Assert.False((WithRow(Mission) with { Pins = [] }).Build().HasWindow(_tx, _rx, _timeS));
        return Opens(WithoutOrbits(Mission));
    }

    private bool Mask()
    {
        Assert.InRange(ElevationDeg(), -0.3, Mission.Node(cause.Node!.Value).MaskDeg + 0.3);
        return Opens(WithRow(Mission).With(cause.Node.Value, node => node with { MaskDeg = 0 }));
    }

    private Vector3D PlaceKm(long node) =>
        built.Network.Sky!.OrbitOf(node)!.At(Moment.FromUtc(Mission.Epoch.PlusSeconds(_timeS))).Km;

    /// <summary>On a round Earth, which is right to 0.2°.</summary>
    private double ElevationDeg()
    {
        var siteKm = PlaceKm(cause.Node!.Value);
        var partnerKm = PlaceKm(cause.Node == _tx ? _rx : _tx);
        return 90 - double.RadiansToDegrees(siteKm.AngleToRad(partnerKm - siteKm));
    }

    /// <summary>
    /// For a cause that makes a link illegal. Those of the same end's other terminals do not stand in for it.
    /// </summary>
    private bool Blocks(Mission changed, Link[] kept)
    {
        Assert.False(Here.IsLegal);

        // A freer gimbal may take another wrap, and break a link that was whole.
        var plan = (changed with { Pins = [] }).Build();
        kept = [.. kept.Where(link => Amendments.TryMake(plan.Index, [link]) is not null)];
        plan = Without(changed with { Pins = [] }, kept);

        CauseKind[] blocking = [CauseKind.Sun, CauseKind.Gimbal, CauseKind.Outage, CauseKind.Rival];
        bool isOnly = !Others.Any(other =>
            blocking.Contains(other.Kind) && (other.Node != cause.Node || other.Terminal == cause.Terminal)
        );

        // The Sun can hide that the azimuth has no travel there either.
        bool mayHideAzimuth = cause.Kind == CauseKind.Sun && Mission.Node(cause.Node!.Value).MaxAzimuthDeg < 180;
        Assert.True(!isOnly || mayHideAzimuth || ProbeOf(plan, kept).IsLegal);
        return isOnly && !mayHideAzimuth;
    }

    private bool Gimbal()
    {
        var free = Mission.With(cause.Node!.Value, node =>
            node with
            {
                MaxAzimuthDeg = 720,
                MaxElevationDeg = 90,
                SlewDegPerS = 100,
            }
        );
        if (cause.Text.Contains("90°, with a margin", StringComparison.Ordinal))
        {
            // No gimbal reaches its own axis, but one that is mounted across has that elsewhere.
            string across = string.Join(
                ", ",
                Enumerable.Repeat("{ axis = [1, 0, 0], angle_deg = 45 }", Mission.Node(cause.Node.Value).Terminals)
            );
            free = free.With(cause.Node.Value, node => node with { Makes = $"{node.Makes}\nmountings = [{across}]" });
        }

        return Blocks(free, links);
    }

    private int ShiftAt(long node) =>
        node == _rx ? built.Plan.Windows.First(window => window.Tx == _tx && window.Rx == _rx).RangeS : 0;

    private bool Outage()
    {
        int ownS = _timeS + ShiftAt(cause.Node!.Value);
        var holding = Mission.Outages.Where(outage =>
            outage.Node == cause.Node && outage.StartS <= ownS && ownS < outage.EndS
        );
        Assert.Contains(holding, outage => (outage.Terminal ?? cause.Terminal) == cause.Terminal);
        return Blocks(Mission with { Outages = [.. Mission.Outages.Except(holding)] }, links);
    }

    private bool Rival()
    {
        Assert.Contains(cause.Link!.Value, links);
        Assert.Equal(
            new TerminalId(cause.Node!.Value, cause.Terminal!.Value),
            cause.Link.Value.EndOf(cause.Node.Value)
        );
        return Blocks(Mission, links.Without([cause.Link.Value]));
    }

    private bool TooShort()
    {
        Assert.All(Here.Alone, timed => Assert.Equal(0, timed.EffectiveS));
        Assert.Contains(ProbeOf(Without(Mission with { LocksAtOnce = true })).Alone, timed => timed.EffectiveS > 0);
        return true;
    }

    private bool MinLink()
    {
        Assert.All(Here.Harmless, link => Assert.InRange(link.EndS - link.StartS, 0, Mission.MinLinkS - 1));
        var plan = Without(Mission with { MinLinkS = 0 });
        Assert.NotEmpty(ProbeOf(plan).Alone);
        return true;
    }

    private bool Slew()
    {
        Assert.True(Here.IsLegal);
        Assert.DoesNotContain(Here.Harmless, link => HasDataInSpan(link) && Here.AddsData(link));

        var nimble = Mission.WithAll(node => node with { SlewDegPerS = 1000, AccelerationDegPerS2 = 1e4 }) with
        {
            LocksAtOnce = true,
            Pins = [],
        };
        if (Amendments.TryMake(nimble.Build().Index, links) is null)
            return false;
        Assert.NotEmpty(ProbeOf(Without(nimble)).Harmless);
        return true;

        bool HasDataInSpan(Link link) =>
            Amendments.TryMake(built.Index, [.. links, link]) is { } schedule
            && schedule.Links.First(timed => timed.Link.Covers(link)).DataStartS < _timeS
            && _timeS < link.EndS;
    }

    private bool Frozen()
    {
        Assert.DoesNotContain(Mission.Solve(built.Plan).Links, timed => timed.Link.StartS <= _timeS);
        var plan = Without(Mission with { Inherit = same => same });
        Assert.True(!IsAlone || ProbeOf(plan).IsLegal);
        return IsAlone;
    }

    private bool Laser()
    {
        // No shortest link that holds the second fits. In free time, only one that could be flown need be tried.
        var window = built.Plan.Windows.Where(each => each.Tx == _tx && each.Rx == _rx);
        var startsS = Enumerable
            .Range(_timeS - MinLinkS + 1, MinLinkS)
            .Where(startS => built.HasWindow(_tx, _rx, startS) && built.HasWindow(_tx, _rx, startS + MinLinkS - 1));
        Link[] rooms = [.. Here.Harmless];
        var flown =
            rooms.Length == 0
                ? startsS
                : startsS.Where(startS =>
                    rooms.Any(room => Flies(room with { StartS = startS, EndS = startS + MinLinkS }, room))
                );
        Assert.DoesNotContain(flown.Where(startS => InOneRun(startS)), startS =>
            Here.LaserAllows(startS, startS + MinLinkS)
        );

        var plan = Without(Mission.With(_tx, node => node with { Laser = null }));
        if (IsAlone)
            Assert.Contains(rooms, link => Amendments.TryMake(plan.Index, [.. links, link]) is not null);
        return IsAlone;

        bool InOneRun(int startS) =>
            window.Sum(each => Math.Max(0, Math.Min(each.EndS, startS + MinLinkS) - Math.Max(each.StartS, startS)))
            == MinLinkS;

        bool Flies(Link link, Link room) => room.Covers(link) && Here.AddsData(link);
    }

    private bool Cloud()
    {
        var row = Assert.Single(Mission.Rows!, row => row.Holds(_tx, _rx, _timeS));
        Assert.True(row.Confidence < 1);
        var plan = Without(
            Mission with
            {
                Rows = [.. Mission.Rows!.Select(other => other == row ? row with { Confidence = 1 } : other)],
            }
        );
        double ExpectedMbps(Built of) =>
            of.Index.ExpectedMbps(
                of.Plan.Windows.Single(each =>
                    each.Tx == _tx && each.Rx == _rx && each.StartS <= _timeS && _timeS < each.EndS
                )
            );

        // It was slower than a link that the schedule has, and now it is not.
        double[] ratesMbps = [RoundingTbit, .. new Schedule(built.Index, links).Links.Select(timed => timed.RateMbps)];
        Assert.Contains(ratesMbps, mbps => ExpectedMbps(built) < mbps && mbps <= ExpectedMbps(plan));
        return true;
    }

    private bool EmptyStore()
    {
        var (tx, rx) = (Mission.Node(_tx), Mission.Node(_rx));
        if (tx.Role > rx.Role)
        {
            Assert.All(UsefulLinks(built), link =>
                Assert.DoesNotContain(new FlowTrace(new(built.Index, [.. links, link])).Sendings, sent =>
                    sent.Link.Covers(link) && sent.StartS <= _timeS
                )
            );
            long origin = tx.Role == NodeRole.Ground ? _tx : Mission.Nodes[^1].Id;
            var burst = Burst.At(built.Index.FindNode(origin) is null ? _tx : origin, 0, Mission.HorizonS, 1) with
            {
                To = _rx,
            };
            Assert.NotNull(Without(Mission with { Bursts = [burst] }));
            return false;
        }

        var left = new Handover(new(built.Index, links), _timeS);
        Assert.InRange(left.HeldTbit(_tx), 0, RoundingTbit);
        Assert.DoesNotContain(
            left.Bursts.Where(burst => burst?.To is null).SelectMany(burst => burst?.Parts ?? []),
            part => part.Node == _tx && part.AtS < 0
        );
        Assert.False(tx is { Role: NodeRole.Source, Makes: "" });

        var filled = Mission.With(_tx, node => node with { BufferTbit = null }) with
        {
            Inherit = plan =>
                Mission.Inherit(plan) with
                {
                    Nodes = [.. plan.Nodes.Select(node => node.Id == _tx ? node with { HeldTbit = 100 } : node)],
                },
        };
        var full = Without(filled);
        Link[] useful = IsAlone && rx.Role == NodeRole.Ground ? [.. UsefulLinks(full)] : [];
        Assert.All(useful, link => Assert.True(GainTbit(full, link) > 0));
        return useful.Length > 0;
    }

    /// <summary>Links that can be added, and that have lock at the second.</summary>
    private IEnumerable<Link> UsefulLinks(Built plan) =>
        from room in ProbeOf(plan).Harmless
        where _timeS < room.EndS
        let link = room with
        {
            EndS = _timeS + 1,
        }
        where !ProbeOf(plan).Delays(link)
        let schedule = Amendments.TryMake(plan.Index, [.. links, link])
        where schedule?.Links.First(timed => timed.Link.Covers(link)).DataStartS <= _timeS
        select link;

    private bool NoWayOnward()
    {
        if (cause.Link is { } tried)
        {
            Assert.InRange(GainTbit(built, tried), double.MinValue, RoundingTbit);
        }
        else
        {
            // Data that is put in the relay then stays there, in the best schedule that the search can make for it.
            var loaded = built.Plan with { Bursts = [], Model = PlanModel.Traffic, RateLimits = [], Fairness = 0 };
            var burst = Burst.At(_rx, _timeS + ShiftAt(_rx), 2 * Mission.HorizonS, 1e-3) with { Weight = 1e6 };
            Assert.Equal(0, new Score(Mission.Solve(loaded with { Bursts = [burst] })).Traffic!.Bursts[0].ArrivedGbit);
        }

        if (Mission.HasOrbits)
            return false;

        // The data may be stranded in a later relay, so each gets a terminal to a new station, for what it has left.
        Craft[] relays = [.. Mission.Nodes.Where(node => node.Role == NodeRole.Relay && node.Id != _tx)];
        Link[] waysOut =
        [
            .. relays.Select(
                (relay, at) =>
                    new Link(new(relay.Id, relay.Terminals), new(99, at), Mission.HorizonS + 100, 3 * Mission.HorizonS)
            ),
        ];
        var drained = Mission.WithAll(node =>
            relays.Contains(node) ? node with { Terminals = node.Terminals + 1, Laser = null, BufferTbit = null } : node
        );
        drained = drained with
        {
            Nodes = [.. drained.Nodes, new(99, NodeRole.Ground, relays.Length, 1)],
            Rows =
            [
                .. Mission.Rows!,
                .. waysOut.Select(link => new Row(link.Tx.Node, 99, link.StartS, link.EndS, 1e5, 1, 0)),
            ],
            Outages = [],
        };
        Link[] kept = [.. links, .. waysOut];
        var plan = Without(drained, kept);
        Assert.True(cause.Link is null || GainTbit(plan, cause.Link.Value, kept) > 0);
        return cause.Link is not null;
    }

    private bool Shortfall(string key, Mission eased)
    {
        Link[] forced = [.. links, cause.Link!.Value];
        var missed = Assert.Single(ScoreOf(built, forced).Shortfalls, each =>
            each.Constraint == key && each.Node == cause.Node
        );
        Assert.DoesNotContain(missed, ScoreOf(built, links).Shortfalls);
        Assert.DoesNotContain(ScoreOf(Without(eased), forced).Shortfalls, each => each.Constraint == key);
        return true;
    }

    private bool NoGain()
    {
        Assert.True(Here.AddsData(cause.Link!.Value));
        Assert.InRange(GainTbit(built, cause.Link.Value), double.MinValue, RoundingTbit);
        return true;
    }

    private bool Missed()
    {
        Assert.True(GainTbit(built, cause.Link!.Value) > 0);
        Assert.Contains(Wording.Tbit(GainTbit(built, cause.Link.Value)), cause.Text, StringComparison.Ordinal);
        return true;
    }
}
