using Fsw.Astro.Ephemerides;
using Fsw.Ground.Scenarios;
using Fsw.Scheduler.Plans;

namespace Fsw.Ground.Tests.Scenarios;

public class ScenarioTests
{
    private static readonly ScenarioOptions Options = new() { Sources = 16 };
    private static readonly Scenario Scenario = new(Options);
    private static readonly Plan Plan = Scenario.Inputs().Build();

    [Fact]
    public void The_nodes_are_the_paper_s()
    {
        Assert.Equal(
            [(NodeRole.Relay, 2), (NodeRole.Source, 16), (NodeRole.Ground, 3)],
            Plan.Nodes.CountBy(node => node.Role).Select(count => (count.Key, count.Value))
        );
        KeplerOrbit[] sources =
        [
            .. Plan.Nodes.Where(node => node.Role == NodeRole.Source).Select(node => (KeplerOrbit)node.Trajectory!),
        ];
        Assert.Equal([0, 45, 90, 135], sources.Select(orbit => orbit.Elements.AscendingNodeDeg).Distinct());
        Assert.All(sources, orbit => Assert.Equal(3396.19 + 500, orbit.FromPlanetKm(Options.Epoch).Length, 1e-6));
        Assert.Equal(
            (113.52, 49.18),
            (
                Math.Round(Plan.DeepSpaceAcquisition.PaperDurationS, 2),
                Math.Round(Plan.NearAcquisition.PaperDurationS, 2)
            )
        );
    }

    // This follows the whole ray between the two nodes, where the scenario treats each planet apart.
    [Fact]
    public void A_window_is_open_just_when_the_light_gets_past_both_planets_and_the_mask()
    {
        int open = 0;
        int shut = 0;
        foreach (var (tx, rx) in Plan.Nodes.SelectMany(tx => Plan.Nodes.Where(tx.CanSendTo).Select(rx => (tx, rx))))
        {
            Window[] windows = [.. Plan.Windows.Where(window => (window.Tx, window.Rx) == (tx.Id, rx.Id))];
            for (int timeS = 0; timeS < 86400; timeS += 997)
            {
                var edgesS = windows.SelectMany(window => new[] { window.StartS, window.EndS });
                if (edgesS.Any(edgeS => Math.Abs(edgeS - timeS) < 20))
                    continue;

                bool isClear = IsClear(tx.Trajectory!, rx.Trajectory!, timeS);
                Assert.Equal(isClear, windows.Any(window => window.StartS <= timeS && timeS < window.EndS));
                if (isClear)
                    open++;
                else
                    shut++;
            }
        }

        Assert.InRange(open, shut / 2, 2 * shut);
    }

    [Fact]
    public void At_opposition_the_Sun_keeps_every_source_from_the_Earth()
    {
        var plan = new Scenario(
            new()
            {
                Sources = 2,
                DurationS = 7200,
                Epoch = Astro.Instant.From(new(2027, 2, 20, 0, 0, 0, TimeSpan.Zero)),
            }
        ).Inputs().Build();
        Assert.Contains(plan.Windows, window => window.Tx == 2001);
        Assert.DoesNotContain(plan.Passes, pass => pass.Terminal.Node == 2001);
    }

    private static bool IsClear(Trajectory sender, Trajectory receiver, int timeS)
    {
        var sent = Options.Epoch.PlusSeconds(timeS);
        var pathKm = receiver.FromSunKm(sent) - sender.FromSunKm(sent);
        var arrived = sent.PlusSeconds(pathKm.Length / 299_792.458);
        return new[]
        {
            (Node: sender, Km: sender.FromPlanetKm(sent), Out: pathKm),
            (Node: receiver, Km: receiver.FromPlanetKm(arrived), Out: -pathKm),
        }.All(end =>
        {
            double zenithRad = end.Km.AngleToRad(end.Out);
            if (end.Node is GroundSite)
                return double.RadiansToDegrees(GroundSite.UpAt(end.Km).AngleToRad(end.Out)) < 80;
            return receiver is GroundSite && sender.Planet == receiver.Planet
                || zenithRad < Math.PI / 2
                || end.Km.Length * Math.Sin(zenithRad) > end.Node.Planet.RadiusKm + 100;
        });
    }
}
