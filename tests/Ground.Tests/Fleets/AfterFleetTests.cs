using Fsw.Ground.Planning;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Scoring;
using Fsw.Support;
using Fsw.Ttc.Dictionary;
using static Fsw.Ground.Tests.Fleets.FleetSamples;
using static Fsw.Support.SamplePlans;
using static Fsw.Support.TrafficSamples;

namespace Fsw.Ground.Tests.Fleets;

public class AfterFleetTests
{
    private const string Network = """
        nodes = [
          { ids = "1", role = "source", body = "mars", slew_deg_s = 2 },
          { ids = "5", role = "relay", body = "earth", terminals = 2, slew_deg_s = 2 },
          { ids = "9", role = "ground", body = "earth", slew_deg_s = 2 },
        ]
        """;

    private const string NextContacts = """
        a contact +0 +1000 1 5 6250000
        a contact +0 +1000 5 9 125000000
        """;

    [Fact]
    public void The_next_plan_starts_from_the_repaired_links_and_from_what_the_relay_really_holds()
    {
        const int PayloadBytes = 1_000_000;
        using var fleet = new RealFleet(Chain.Nodes, "[bundles]\nlocal = \"127.0.0.1:0\"").StartAll();
        var (day, packed) = fleet.Pack(Chain);
        var start = Now;
        foreach (var node in Chain.Nodes)
            fleet.Install(node.Id, packed, start);

        // The downlink is lost, and the relay is given data that no plan has forecast.
        fleet.Send(9, Commands.AnnounceOutage.With(9, 255, start.PlusSeconds(7200), start.PlusSeconds(20_000)));
        string payload = fleet.Folder.Write("payload", new string('x', PayloadBytes));
        Repository.Output(
            "fsw",
            "bundle",
            "send",
            payload,
            "--dest",
            "ipn:9.1",
            "--to",
            fleet.AddressOf(5, "applications")
        );
        string next = fleet.Folder.PathOf("next.plan");
        string[] pack =
        [
            "pack",
            fleet.Folder.Write("next.txt", NextContacts),
            "--network",
            fleet.Folder.Write("n.toml", Network),
            "-o",
            next,
        ];

        Repository.Output("fsw", [.. pack, "--after", day]);
        var forecast = PackedFile.Read(next).Index;
        Assert.Equal(0, forecast.FindNode(5)!.HeldTbit);
        Assert.Contains(forecast.Plan.CarriedLinks, carried => carried.Link.Has(9));

        // The ground has no copy of the plan, and one node is silent.
        fleet.Kill(1);
        fleet.ExpectSilenceOf(1);
        var (exitCode, _, notes) = fleet.Fsw(pack);
        Assert.True(exitCode == 0, notes);
        var real = PackedFile.Read(next).Index;
        double stillToComeMbit = 50 * (7200 - 3700);
        double beyondMbit = (real.FindNode(5)!.HeldTbit * Plan.MbitPerTbit) - stillToComeMbit;
        Assert.InRange(beyondMbit, 8, 8.1);
        Assert.DoesNotContain(real.Plan.CarriedLinks, carried => carried.Link.Has(9));
        Assert.Matches(@"node 5 \(Craft 5\) holds 8(\.0\d)? Mbit, and its forecast is 0 bit", notes);
        Assert.Contains("node 1 (Craft 1) has not said where it stands", notes);
        Assert.Contains("[[outages]]", notes);

        string other = fleet.Pack(Chain with { Seed = 2 }, "other.plan").Path;
        Assert.Contains("leave --after out", fleet.Fsw([.. pack, "--after", other]).Errors);
    }

    [Theory]
    [InlineData(PlanModel.Paper, 1_500_000, 520_000)]
    [InlineData(PlanModel.Paper, 900_000, 0)]
    [InlineData(PlanModel.Traffic, 1_500_000, 520_000)]
    [InlineData(PlanModel.Traffic, 900_000, 0)]
    public void A_real_store_drains_by_the_links_that_are_still_to_come(
        PlanModel model,
        double heldMbit,
        double leftMbit
    )
    {
        // The downlink has lock for 980 s at 1,000 Mbit/s.
        Node[] nodes = [Source(1), Relay(5), Station(9)];
        Window[] windows = [Window(1, 5, 0, 1000), Window(5, 9, 2000, 3000)];
        var plan = Of(nodes, windows) with { Model = model };
        var schedule = Flown(plan, Link(1, 5, 0, 1000), Link(5, 9, 2000, 3000, txTerminal: 1));

        var handover = new Handover(schedule, 3000, [new StoreReading(5, AtS: 1500, heldMbit / Plan.MbitPerTbit)]);

        AssertMbit(leftMbit, handover.HeldTbit(5));
    }

    [Fact]
    public void A_forecast_gives_each_node_s_store_at_its_own_time_and_leaves_endless_data_out()
    {
        var plan = Traffic(
            [Making(1, mbps: 2), Source(2), Relay(5), Station(9)],
            Window(1, 5, 1000, 2000),
            Window(2, 5, 0, 9)
        );

        var forecast = StoreReading.Forecast(
            Flown(plan, Link(1, 5, 1000, 2000)),
            [(1, 500), (2, 500), (5, 3000), (9, 0)]
        );

        Assert.Equal([1, 5], forecast.Select(reading => reading.Node));
        AssertMbit(1000, forecast[0].HeldTbit);
        AssertMbit(4000, forecast[1].HeldTbit);
    }
}
