using System.CommandLine;
using Fsw.Ground;
using Fsw.UserInput;

namespace Fsw.Testbed.Endurance;

internal sealed class PowerCutsCommand
{
    private readonly Figures _figures = new();
    private readonly Option<int> _count = CommandLine.Number(
        "--count",
        "How many cuts",
        least: 1,
        most: 100_000,
        byDefault: 1000
    );

    public Command Create()
    {
        var command = CommandLine.Command(
            "power-cuts",
            "Cut a relay's power during uplink, activation, forwarding and compaction, on a disk that drops what is "
                + "not synced, spoils the sectors that it is writing, and fails some syncs.",
            "hil/run.sh power-cuts --seed 1 --json",
            [_count, .. _figures.Options]
        );
        return command.Doing(Run);
    }

    private static int CutAndCountLostBundles(PowerCuts run, int count)
    {
        using var bar = new ProgressBar("cutting");
        for (int cut = 0; cut < count; cut++)
        {
            bar.Show((double)cut / count);
            run.CutOnce();
        }

        return run.DrainAndCountLostBundles();
    }

    private void Run(ParseResult given)
    {
        using var run = new PowerCuts(_figures.Seed(given));
        int bundlesLost = CutAndCountLostBundles(run, given.GetValue(_count));
        _figures.Print(
            given,
            ("cutsInUplink", run.Cuts[(int)PowerCuts.Phase.Uplink]),
            ("cutsInActivation", run.Cuts[(int)PowerCuts.Phase.Activation]),
            ("cutsInForwarding", run.Cuts[(int)PowerCuts.Phase.Forwarding]),
            ("cutsInCompaction", run.CutsInCompaction),
            ("cutsDamagingASector", run.CutsDamagingASector),
            ("cutsAfterAFailedSync", run.CutsAfterAFailedSync),
            ("cutsInASlowSync", run.CutsInASlowSync),
            ("peakStoreShare", run.PeakStoreShare),
            ("plansAcknowledged", run.PlansAcknowledged),
            ("plansLost", run.PlansLost),
            ("bundlesLost", bundlesLost),
            ("bundlesAcknowledged", run.BundlesAcknowledged)
        );
    }
}
