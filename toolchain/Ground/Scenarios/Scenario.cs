using System.Text;
using Fsw.Astro;
using Fsw.Astro.Ephemerides;
using Fsw.BundleAgent.Formats;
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
        PlanText = WritePlan(options);
        NetworkText = ScenarioNetwork.Write(Nodes);
    }

    public IReadOnlyList<PlacedNode> Nodes { get; }

    public string PlanText { get; }

    public string NetworkText { get; }

    public string EphemeridesText => EphemerisFile.Write(Nodes.Select(node => (node.Id, node.Trajectory)));

    /// <summary>What reading the three files would give.</summary>
    public PlanInputs Inputs() =>
        new(
            ContactPlan.Parse(PlanText, PlanFile),
            NetworkReader.Parse(NetworkText, NetworkFile),
            new(EphemeridesFile, Nodes.ToDictionary(node => node.Id, node => node.Trajectory))
        );

    private static string Km(Vector3D km) => $"{km.X:0.0} {km.Y:0.0} {km.Z:0.0}";

    private string WritePlan(ScenarioOptions options)
    {
        var visibility = new Visibility(options);
        var text = new StringBuilder($"@ {IonCommands.Time(options.Epoch.UnixSeconds, TimeBase.Unix)}\n");
        foreach (var (tx, rx) in Nodes.SelectMany(tx => Nodes.Where(rx => tx.Role < rx.Role).Select(rx => (tx, rx))))
        {
            double bytesPerS = Math.Min(RateMbps(tx), RateMbps(rx)) * 1e6 / 8;
            foreach (var (startS, endS) in visibility.Windows(tx.Trajectory, rx.Trajectory))
            {
                var start = options.Epoch.PlusSeconds(startS);
                Vector3D txKm = tx.Trajectory.FromSunKm(start),
                    rxKm = rx.Trajectory.FromSunKm(start);

                // One range for the whole plan keeps a receiver's links in step with each other.
                var farKm =
                    rx.Trajectory.Planet.FromSunKm(options.Epoch) - tx.Trajectory.Planet.FromSunKm(options.Epoch);
                double rangeS = (farKm.IsZero ? rxKm - txKm : farKm).Length / LightPath.SpeedKmPerS;
                string key = $"+{startS} +{endS} {tx.Id} {rx.Id}";
                text.AppendJoin(
                    '\n',
                    $"a contact {key} {bytesPerS:0}",
                    $"a range {key} {rangeS:0.000}",
                    $"a position {key} {Km(txKm)} {Km(rxKm)}",
                    ""
                );
            }
        }

        return text.ToString();
    }

    private static double RateMbps(PlacedNode node) => ScenarioNetwork.RateMbps(node.Role, node.Trajectory.Planet);
}
