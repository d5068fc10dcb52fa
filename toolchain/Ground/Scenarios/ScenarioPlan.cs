using System.Text;
using Fsw.Astro;
using Fsw.Astro.Ephemerides;
using Fsw.BundleAgent.Formats;

namespace Fsw.Ground.Scenarios;

/// <summary>The contact plan of the case study, as ION's commands with a position for each contact.</summary>
internal static class ScenarioPlan
{
    public static string Write(IReadOnlyList<PlacedNode> nodes, ScenarioOptions options)
    {
        var visibility = new Visibility(options);
        var text = new StringBuilder($"@ {IonCommands.Time(options.Epoch.UnixSeconds, TimeBase.Unix)}\n");
        foreach (var tx in ProgressBar.Through(nodes))
        {
            foreach (var rx in nodes.Where(rx => tx.Role < rx.Role))
            {
                foreach (var window in visibility.Windows(tx.Trajectory, rx.Trajectory))
                    text.Append(WriteContact(tx, rx, window, options.Epoch));
            }
        }

        return text.ToString();
    }

    private static string WriteContact(PlacedNode tx, PlacedNode rx, TimeRange window, Instant epoch)
    {
        double rateMbps = Math.Min(ScenarioNetwork.RateMbps(tx), ScenarioNetwork.RateMbps(rx));
        double bytesPerS = rateMbps * DataUnits.BitsPerMbit / DataUnits.BitsPerByte;

        var start = epoch.PlusSeconds(window.StartS);
        var txKm = tx.Trajectory.FromSunKm(start);
        var rxKm = rx.Trajectory.FromSunKm(start);

        // Between planets, one range for the whole plan keeps a receiver's links in step with each other.
        var betweenPlanetsKm = rx.Trajectory.Planet.FromSunKm(epoch) - tx.Trajectory.Planet.FromSunKm(epoch);
        var pathKm = betweenPlanetsKm.IsZero ? rxKm - txKm : betweenPlanetsKm;
        double rangeS = pathKm.Length / LightPath.SpeedKmPerS;

        string span = $"+{window.StartS} +{window.EndS} {tx.Id} {rx.Id}";
        return $"""
            a contact {span} {bytesPerS:0}
            a range {span} {rangeS:0.000}
            a position {span} {Coordinates(txKm)} {Coordinates(rxKm)}

            """;
    }

    private static string Coordinates(Vector3D km) => $"{km.X:0.0} {km.Y:0.0} {km.Z:0.0}";
}
