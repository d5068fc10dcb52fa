using Fsw.Astro;
using Fsw.Astro.Pointing;
using Fsw.Ground.ContactPlans;
using Fsw.Ground.Networks;
using Fsw.Ground.Planning;
using Fsw.Ground.Scenarios;
using Fsw.Scheduler.Plans;

namespace Fsw.Support;

/// <summary>Small plans whose figures can be worked out by hand.</summary>
public static class SamplePlans
{
    public static Instant Epoch => new ScenarioOptions().Epoch;

    /// <summary>A search with no stares, so that it takes exactly its handover.</summary>
    public static AcquisitionSpec Taking(double seconds) =>
        new(UncertaintyRadiusDeg: 0, BeamWidthDeg: 0.2, TipMradPerS: 5, TiltMradPerS: 5, DwellS: 0, HandoverS: seconds);

    public static Node Source(long id) => new(id, NodeRole.Source, "mars", Terminals: 1, RateMbps: 50, SlewDegPerS: 2);

    public static Node Relay(long id, int terminals = 2) =>
        new(id, NodeRole.Relay, "earth", terminals, RateMbps: 1000, SlewDegPerS: 2);

    public static Node Station(long id) =>
        new(id, NodeRole.Ground, "earth", Terminals: 1, RateMbps: 1000, SlewDegPerS: 2);

    public static Window Window(long tx, long rx, int startS, int endS, int rangeS = 0) =>
        new(tx, rx, startS, endS, rangeS, Vector3D.UnitX);

    public static Link Link(long tx, long rx, int startS, int endS, int txTerminal = 0, int rxTerminal = 0) =>
        new(new(tx, txTerminal), new(rx, rxTerminal), startS, endS);

    /// <summary>Deep-space searches take 100 s, and near ones 20 s.</summary>
    public static Plan Of(IEnumerable<Node> nodes, params Window[] windows) =>
        new()
        {
            HorizonS = windows.Max(window => window.EndS),
            Nodes = [.. nodes.OrderBy(node => node.Id)],
            Windows = Scheduler.Plans.Window.Arrange(windows),
            DeepSpaceAcquisition = Taking(100),
            NearAcquisition = Taking(20),
            BudgetSteps = 20_000,
        };

    /// <summary>The case study, with ephemerides, and with a budget that a test can afford.</summary>
    public static Plan Scenario(ScenarioOptions options) =>
        new Scenario(options).Inputs().Build() with
        {
            BudgetSteps = 30_000,
        };

    public static Plan Benchmark(string plan, string network = "network")
    {
        var contacts = ContactPlan.Read(Repository.Benchmark($"plans/{plan}.txt.gz"));
        var networkFile = NetworkReader.Read(Repository.Benchmark($"{network}.toml"));
        return new PlanInputs(contacts, networkFile).Build();
    }
}
