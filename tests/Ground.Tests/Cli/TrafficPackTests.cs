using Fsw.Ground.Planning;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
using Fsw.Support;
using Fsw.Testbed.Processes;
using static Fsw.Support.SamplePlans;

namespace Fsw.Ground.Tests.Cli;

/// <summary>The options of fsw pack, on a plan of the traffic model.</summary>
public sealed class TrafficPackTests : IDisposable
{
    private const string Chain = "from,to,start_s,end_s,rate_mbps\n1,5,0,3000,1000\n5,6,0,3000,1000\n6,9,0,3000,500";

    private const string Network = """
        model = "traffic"
        budget_steps = 20000
        nodes = [
          { ids = "1", role = "source", body = "earth", slew_deg_s = 2, produces_mbps = 100 },
          { ids = "5-6", role = "relay", body = "earth", slew_deg_s = 2, terminals = 2 },
          { ids = "9", role = "ground", body = "earth", slew_deg_s = 2 },
        ]
        bursts = [{ node = 1, at = 0, due = 2000, gbit = 10 }]

        """;

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Format_1_is_refused_by_name()
    {
        var (exitCode, _, errors) = Repository.Run("fsw", Arguments(Network, "--format", "1"));

        Assert.Equal((1, false), (exitCode, File.Exists(_folder.PathOf("packed"))));
        Assert.Contains("format 1 cannot hold the traffic model", errors, StringComparison.Ordinal);
    }

    [Fact]
    public void A_given_schedule_is_flown_as_it_is_and_its_value_is_reported()
    {
        const string Links = """
            {"links": [
              {"tx": 1, "txTerminal": 0, "rx": 5, "rxTerminal": 0, "start": 0, "end": 1000},
              {"tx": 5, "txTerminal": 1, "rx": 6, "rxTerminal": 0, "start": 0, "end": 1500},
              {"tx": 6, "txTerminal": 1, "rx": 9, "rxTerminal": 0, "start": 0, "end": 2000}
            ]}
            """;

        var (packed, report) = Pack(Network, "--schedule", _folder.Write("links.json", Links), "--fly-as-is");

        // 100 Gbit of bulk data and the burst's 10 are delivered, and the burst counts ten times more.
        Assert.Contains(
            "3 links deliver 0.110 Tbit; 1 of 1 bursts on time; value 0.210 Tbit",
            report,
            StringComparison.Ordinal
        );
        Assert.Equal([1000, 1500, 2000], packed.Index.Plan.GroundLinks!.Select(link => link.EndS));
    }

    [Fact]
    public void A_pin_between_relays_and_an_outage_are_kept()
    {
        const string Constraints = """
            pins = [{ tx = 5, rx = 6, start = 100, end = 400 }]
            outages = [{ node = 9, start = 1000, end = 2000 }]
            """;

        var links = Pack(Network + Constraints).File.Index.Plan.GroundLinks!;

        Assert.Contains(links, link => link.Covers(Link(5, 6, 100, 400)));
        Assert.Contains(links, link => link.Has(9));
        Assert.All(links.Where(link => link.Has(9)), link => Assert.True(link.EndS <= 1000 || link.StartS >= 2000));
    }

    [Fact]
    public void An_update_brings_a_new_burst_and_leaves_what_has_begun()
    {
        const int FromS = 1000;
        var inForce = Pack(Network).File;
        string inForcePath = _folder.PathOf("in-force");
        File.WriteAllBytes(inForcePath, inForce.Bytes);
        string revised = Network.Replace("bursts = [", "bursts = [{ node = 1, at = 1500, due = 2900, gbit = 5 }, ");

        var (revision, report) = Pack(
            revised,
            "--revises",
            inForcePath,
            "--from-s",
            $"{FromS}",
            "--update",
            _folder.PathOf("update")
        );

        byte[] applied = PlanUpdate.Apply(inForce.Bytes, File.ReadAllBytes(_folder.PathOf("update")), long.MaxValue);
        Assert.True(PackedPlan.AreSamePlan(revision.Bytes, applied));
        Assert.Contains("2 of 2 bursts on time", report, StringComparison.Ordinal);
        Assert.NotEmpty(Begun(inForce));
        Assert.Equal(Begun(inForce), Begun(revision));

        static IEnumerable<Link> Begun(PackedFile file) =>
            file
                .Index.Plan.GroundLinks!.Where(link => link.StartS < FromS)
                .Select(link => link with { EndS = Math.Min(link.EndS, FromS) });
    }

    [Fact]
    public void With_ephemerides_the_daemon_computes_the_ground_s_schedule()
    {
        Repository.Output("fsw", "scenario", "--sources", "2", "--hours", "6", "-o", _folder.Path);
        string network =
            "model = \"traffic\"\nbudget_steps = 20000\n" + File.ReadAllText(_folder.PathOf("network.toml"));
        string[] inputs =
        [
            _folder.PathOf("plan.txt"),
            "--network",
            _folder.Write("traffic.toml", network),
            "--ephemerides",
            _folder.PathOf("ephemerides.toml"),
        ];

        Repository.Output("fsw", ["pack", .. inputs, "-o", _folder.PathOf("packed")]);

        var plan = PackedFile.Read(_folder.PathOf("packed")).Index.Plan;
        Assert.Equal((PlanModel.Traffic, true), (plan.Model, plan.HasTrajectories));
        Assert.NotEmpty(plan.GroundLinks!);
        Assert.Equal(
            Repository.Output("fsw", ["schedule", .. inputs]),
            Repository.Output("fswd", "schedule", _folder.PathOf("packed"))
        );
    }

    private string[] Arguments(string network, params string[] options) =>
        [
            "pack",
            _folder.Write("plan.csv", Chain),
            "--network",
            _folder.Write("network.toml", network),
            "-o",
            _folder.PathOf("packed"),
            .. options,
        ];

    private (PackedFile File, string Report) Pack(string network, params string[] options)
    {
        var (exitCode, _, errors) = Repository.Run("fsw", Arguments(network, options));
        Assert.True(exitCode == 0, errors);
        return (PackedFile.Read(_folder.PathOf("packed")), errors);
    }
}
