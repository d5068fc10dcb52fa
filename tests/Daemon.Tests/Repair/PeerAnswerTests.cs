using Fsw.Astro;
using Fsw.Daemon.Commanding;
using Fsw.Daemon.Repair;
using Fsw.Hal.Devices;
using Fsw.Scheduler.Plans;
using Fsw.Testbed.Simulation;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;
using static Fsw.Support.SamplePlans;

namespace Fsw.Daemon.Tests.Repair;

/// <summary>What a whole node tells its peers is true. Relay 5 and station 9 never see each other's light.</summary>
public class PeerAnswerTests
{
    // When their downlink is under way, and the latest by which a silent partner has been given up.
    private const int DownlinkS = 11_000;
    private const int PatienceS = 200;

    private readonly LinkKey _key = LinkKey.Generate();
    private readonly Member _relay;
    private readonly Member _station;
    private int _nowS = DownlinkS;

    public PeerAnswerTests()
    {
        _relay = new(this, 5, terminals: 2, peer: 9);
        _station = new(this, 9, terminals: 1, peer: 5);
    }

    private static Plan Plan { get; } = Board.Plan with { Pins = [Link(5, 9, DownlinkS, 12_000)] };

    private static Link Downlink => Plan.Pins[0];

    private Instant Now => Epoch.PlusSeconds(_nowS);

    /// <summary>A peer with another plan is not taken for a failed one, and its links are not cut.</summary>
    [Fact]
    public void Nodes_on_different_plans_both_say_so_once_and_neither_counts_the_other_as_failed()
    {
        uint relayPlan = _relay.Board.Uplink(Plan);
        uint stationPlan = _station.Board.Uplink(Plan with { Seed = 2 });
        Run(PatienceS);

        Assert.Contains(_relay.Sent, message => message.Verb == Verb.Ask);
        Assert.All([_relay, _station], node => Assert.Empty(node.Raised("outage_known", "link_changed")));
        Assert.Equal((9, stationPlan, relayPlan), PlansIn(Assert.Single(_relay.Raised("plan_differs"))));
        Assert.Equal((5, relayPlan, stationPlan), PlansIn(Assert.Single(_station.Raised("plan_differs"))));
    }

    /// <summary>A node that has lost its plan still shows that it works.</summary>
    [Fact]
    public void A_node_with_no_plan_says_so_and_is_not_counted_as_failed()
    {
        uint plan = _relay.Board.Uplink(Plan);
        Run(PatienceS);
        Assert.Empty(_relay.Raised("outage_known", "link_changed"));
        Assert.Equal((9, 0u, plan), PlansIn(Assert.Single(_relay.Raised("plan_differs"))));
    }

    /// <summary>A recording of the answer does not keep a failed peer alive.</summary>
    [Fact]
    public void A_peer_on_another_plan_that_falls_silent_has_failed_although_its_old_answer_keeps_coming()
    {
        _relay.Board.Uplink(Plan);
        _station.Board.Uplink(Plan with { Seed = 2 });
        Run(PatienceS);
        var old = _station.Sent.Last(message => message.Verb == Verb.NotComing);
        _station.IsSilent = true;
        Assert.Empty(_relay.Raised("outage_known"));
        for (int second = 0; second < 30; second++)
        {
            _relay.Receive(old);
            Run(1);
        }

        Assert.Equal("failed", _relay.Raised("outage_known").First().Show("certainty"));
    }

    /// <summary>An older daemon decodes the answer and ignores it, even if it has come to that plan by then.</summary>
    [Fact]
    public void The_answer_about_another_plan_is_no_more_than_the_answer_to_a_question_about_nothing()
    {
        uint plan = _station.Board.Uplink(Plan);
        Run(1);
        var toOtherPlan = Assert.Single(_station.AnswersTo(FromRelay(plan + 1, Verb.Ask, Downlink)));
        var toProbe = Assert.Single(_station.AnswersTo(FromRelay(plan, Verb.Ask, span: default) with { Number = 0 }));
        Assert.Equal(toProbe, toOtherPlan);
        Assert.Empty(_station.AnswersTo(FromRelay(plan + 1, Verb.NotComing, span: default)));
    }

    /// <summary>"Coming" means that the terminal will point, and "accept" that it will fly the link.</summary>
    [Theory]
    [InlineData("safe")]
    [InlineData("stopping")]
    [InlineData("inhibited")]
    public void A_node_that_cannot_point_is_not_coming_and_takes_no_new_link(string cause)
    {
        uint plan = _station.Board.Uplink(Plan with { Windows = [Window(5, 9, 9000, 20_000)], HorizonS = 20_000 });
        _relay.IsSilent = true;
        Run(1);
        var question = FromRelay(plan, Verb.Ask, Downlink);
        Assert.Equal(Verb.Coming, Assert.Single(_station.AnswersTo(question)).Verb);

        var later = Downlink with { StartS = 15_000, EndS = 20_000 };
        var cut = FromRelay(plan, Verb.Propose, later) with { Number = 2, Detail = (byte)ChangeKind.Cut };
        Assert.Equal(Verb.Accept, Assert.Single(_station.AnswersTo(cut)).Verb);

        _station.Park(cause);
        var add = FromRelay(plan, Verb.Propose, later with { StartS = 16_000 }) with { Number = 3 };
        Assert.Equal(Verb.NotComing, Assert.Single(_station.AnswersTo(question)).Verb);
        Assert.Equal(Verb.Refuse, Assert.Single(_station.AnswersTo(add)).Verb);
    }

    /// <summary>A broken terminal is not passed off as a cloud, and a passing fault does not cost the link.</summary>
    [Theory]
    [InlineData(AutonomyLevel.Off)]
    [InlineData(AutonomyLevel.Full)]
    public void A_faulted_terminal_is_coming_only_for_the_minute_that_it_has_to_heal(AutonomyLevel level)
    {
        uint plan = _station.Board.Uplink(Plan);
        _station.Board.Run(Commands.SetAutonomy.With(level));
        _station.IsBroken = true;
        Run(30);
        Assert.Equal(Verb.Coming, Assert.Single(_station.AnswersTo(FromRelay(plan, Verb.Ask, Downlink))).Verb);
        Run(35);
        Assert.Equal(Verb.NotComing, Assert.Single(_station.AnswersTo(FromRelay(plan, Verb.Ask, Downlink))).Verb);
    }

    /// <summary>Time in which a node did not ask is not its partner's silence.</summary>
    [Fact]
    public void A_node_that_leaves_safe_mode_does_not_tell_its_peers_that_its_partner_has_failed()
    {
        _relay.Board.Uplink(Plan);
        _station.Board.Uplink(Plan);
        _station.Board.Run(Commands.SetAutonomy.With(AutonomyLevel.Off));
        Run(PatienceS);
        Assert.Contains(_relay.Sent, message => message.Verb == Verb.Ask);

        _relay.SetSafeMode(true);
        Run(PatienceS);
        _relay.SetSafeMode(false);
        Run(PatienceS);
        Assert.DoesNotContain(_relay.Raised("outage_known"), raised => raised.Show("certainty") == "failed");
    }

    private static (long Partner, uint PartnersPlan, uint OwnPlan) PlansIn(Message raised) =>
        ((long)raised.Whole("partner"), (uint)raised.Whole("partner_plan"), (uint)raised.Whole("plan"));

    private PeerMessage FromRelay(uint plan, Verb verb, Link span) =>
        new(From: 5, To: 9, _nowS, verb, Origin: 5, Number: 1, Detail: 0, span) { Plan = (plan, Epoch.UnixSeconds) };

    private void Run(int seconds)
    {
        for (int second = 0; second < seconds; second++)
        {
            _nowS++;
            _relay.Step();
            _station.Step();
            while (_relay.Outbox.Count + _station.Outbox.Count > 0)
            {
                _relay.SendTo(_station);
                _station.SendTo(_relay);
            }
        }
    }

    private sealed class Member : IReturnPath
    {
        private readonly PeerAnswerTests _test;
        private readonly List<Message> _events = [];

        public Member(PeerAnswerTests test, long node, int terminals, long peer)
        {
            _test = test;
            Board = new(settings: SimulatedNode.Settings(node, terminals) with { Peers = new([peer], test._key) });
            Board.Node.Flight.PeerPaths[peer] = this;
        }

        public Board Board { get; }

        public List<PeerMessage> Sent { get; } = [];

        public Queue<PeerMessage> Outbox { get; } = [];

        public bool IsSilent { get; set; }

        public bool IsBroken { get; set; }

        public void Send(byte[] packet)
        {
            var message = PeerMessage.Decode(packet, _test._key);
            Sent.Add(message);
            if (!IsSilent)
                Outbox.Enqueue(message);
        }

        public void SendTo(Member peer)
        {
            while (Outbox.TryDequeue(out var message))
                peer.Receive(message);
        }

        public void Receive(PeerMessage message) =>
            Board.Node.Flight.Receive(message.Encode(_test._key), this, _test.Now.SinceJ2000S);

        public List<PeerMessage> AnswersTo(PeerMessage message)
        {
            Sent.Clear();
            Receive(message);
            return [.. Sent];
        }

        public IEnumerable<Message> Raised(params string[] names)
        {
            _events.AddRange(Board.Node.TakeEvents());
            return _events.Where(raised => names.Contains(raised.Type.Name));
        }

        public void Park(string cause)
        {
            if (cause == "stopping")
                Board.Node.Flight.Stop();
            else if (cause == "safe")
                SetSafeMode(true);
            else
                Command(Commands.InhibitTerminal.With(0, true));
        }

        public void SetSafeMode(bool isSafe) => Command(Commands.SetSafeMode.With(isSafe));

        public void Step()
        {
            var now = _test.Now;
            for (int terminal = 0; terminal < Board.Node.Flight.Terminals.Count; terminal++)
            {
                var readAt = IsBroken ? default : now;
                Sensors sensors = Host.IdealTerminal.After(Board.Node.Receive(terminal), now) with
                {
                    GimbalReadAt = readAt,
                    MirrorReadAt = readAt,
                    DetectorReadAt = readAt,
                };
                sensors.Gimbal += Board.Node.Receive(terminal).GimbalRatePerS;
                Board.Node.Send(terminal, sensors);
            }
        }

        // The ground station has a clock of its own, which must not take the node back.
        private void Command(Message command)
        {
            var radio = new SimulatedRadio(Board.Node, null, seed: (ulong)_test._nowS);
            radio.Station.Run(command);
        }
    }
}
