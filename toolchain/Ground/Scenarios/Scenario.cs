using Fsw.Ground.ContactPlans;
using Fsw.Ground.Ephemerides;
using Fsw.Ground.Networks;
using Fsw.Ground.Planning;

namespace Fsw.Ground.Scenarios;

/// <summary>The paper's case study, as the three files that an operator would have.</summary>
public sealed class Scenario
{
    public const string PlanFile = "plan.txt";
    public const string NetworkFile = "network.toml";
    public const string EphemeridesFile = "ephemerides.toml";

    public Scenario(ScenarioOptions options)
    {
        Nodes = Constellation.Build(options);
        PlanText = ScenarioPlan.Write(Nodes, options);
        NetworkText = ScenarioNetwork.Write(Nodes);
    }

    public IReadOnlyList<PlacedNode> Nodes { get; }

    public string PlanText { get; }

    public string NetworkText { get; }

    public string EphemeridesText => EphemerisFile.Write(Nodes.Select(node => (node.Id, node.Trajectory)));

    /// <summary>What reading the three files would give.</summary>
    public PlanInputs Inputs()
    {
        var contacts = ContactPlan.Parse(PlanText, PlanFile);
        var network = NetworkReader.Parse(NetworkText, NetworkFile);
        var trajectories = Nodes.ToDictionary(node => node.Id, node => node.Trajectory);
        return new(contacts, network, new EphemerisFile(EphemeridesFile, trajectories));
    }
}
