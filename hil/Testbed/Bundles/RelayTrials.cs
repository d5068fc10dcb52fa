using System.Net;
using System.Text.Json;
using Fsw.Astro.Arithmetic;
using Fsw.Testbed.Processes;

namespace Fsw.Testbed.Bundles;

/// <summary>What is measured of a real relay.</summary>
public sealed class RelayTrials(Programs programs, string folder)
{
    private const double WarmUpS = 1;
    private const double PatienceS = 60;

    public IEnumerable<(string Name, double Value)> Throughput(RigSettings settings, double seconds)
    {
        using var rig = new RelayRig(settings);
        using var relay = Relay(rig, rig.RelayTables());
        double gbitPerS = GbitPerS(rig, settings, seconds, () => Status(relay));
        var process = Status(relay).GetProperty("process");
        return
        [
            ("gbitPerSecond", gbitPerS),
            ("rssMib", relay.Process.StatusOf("VmHWM") / 1024.0),
            ("pointingLatenessP99Ms", process.GetProperty("lateness_p99_us").GetDouble() / 1000),
        ];
    }

    /// <summary>The same source and sink, with ION as the relay.</summary>
    public double IonGbitPerS(RigSettings settings, double seconds, IonStore store)
    {
        using var rig = new RelayRig(settings);
        var neighbours = new Dictionary<long, IPEndPoint>
        {
            [RelayRig.SourceNode] = rig.SourceAddress,
            [RelayRig.SinkNode] = rig.SinkAddress,
        };
        using var ion = new IonNode(folder, RelayRig.RelayNode, neighbours, settings.SegmentBytes, store);
        foreach (long neighbour in neighbours.Keys)
            ion.Connect(RelayRig.RelayNode, neighbour, bytesPerS: 2_500_000_000);
        rig.Aim(ion.LtpAddress);
        return GbitPerS(rig, settings, seconds, () => { });
    }

    /// <summary>Kills the relay at random moments while bundles flow, and then lets it finish.</summary>
    public IEnumerable<(string Name, double Value)> Kills(RigSettings settings, int kills)
    {
        using var rig = new RelayRig(settings);
        using var relay = Relay(rig, rig.RelayTables());
        var random = new SeededRandom(settings.Seed + 1);
        for (int kill = 0; kill < kills; kill++)
        {
            // Each life gets far enough to acknowledge something, and ends with more under way.
            long before = rig.Acknowledged;
            if (!rig.Run(int.MaxValue, PatienceS, () => rig.Acknowledged > before))
                throw new TimeoutException($"after {kill} kills the relay has acknowledged nothing in {PatienceS} s");
            rig.Run(int.MaxValue, random.Between(0, 0.1));
            rig.Aim(IPEndPoint.Parse(relay.Start().AddressOf("ltp")));
        }

        rig.Run(rig.Offered, PatienceS, () => rig.Acknowledged == rig.Offered && rig.Delivered == rig.Offered);
        return
        [
            ("kills", kills),
            ("datagramsDropped", rig.DroppedDatagrams),
            ("bundlesAcknowledged", rig.Acknowledged),
            ("bundlesLost", rig.Offered - rig.Delivered),
            ("secondCopies", rig.Copies),
        ];
    }

    /// <summary>How much the relay's resident memory grows while it takes bundles that it cannot pass on, and what it is after a restart.</summary>
    public IEnumerable<(string Name, double Value)> Memory(RigSettings settings, int bundles)
    {
        using var rig = new RelayRig(settings);
        using var relay = Relay(rig, rig.RelayTables(forwards: false));
        long HeldBundles() =>
            Status(relay).TryGetProperty("bundle_store", out var store) ? store.GetProperty("bundles").GetInt64() : -1;
        void AwaitHeld(long count)
        {
            if (!SpinWait.SpinUntil(() => HeldBundles() >= count, TimeSpan.FromSeconds(PatienceS)))
                throw new TimeoutException($"the relay holds {HeldBundles():N0} bundles, expected {count:N0}");
        }

        AwaitHeld(0);
        long emptyKib = relay.Process.StatusOf("VmRSS");
        rig.Run(bundles, 10 * PatienceS, () => rig.Acknowledged == bundles);
        AwaitHeld(bundles);
        double filled = (relay.Process.StatusOf("VmHWM") - emptyKib) * 1024.0 / bundles,
            restartS = rig.ElapsedS;
        relay.Start();
        AwaitHeld(bundles);
        restartS = rig.ElapsedS - restartS;
        return
        [
            ("bundles", HeldBundles()),
            ("bytesPerBundle", filled),
            ("bytesPerBundleAfterRestart", (relay.Process.StatusOf("VmHWM") - emptyKib) * 1024.0 / bundles),
            ("restartSeconds", restartS),
        ];
    }

    private static double GbitPerS(RelayRig rig, RigSettings settings, double seconds, Action atStart)
    {
        if (!rig.Run(int.MaxValue, PatienceS, () => rig.Delivered > 0))
            throw new TimeoutException($"no bundle has passed the relay in {PatienceS} s");
        atStart();
        rig.Run(int.MaxValue, WarmUpS);
        var (startS, before) = (rig.ElapsedS, rig.Delivered);
        rig.Run(int.MaxValue, seconds);
        return 8e-9 * settings.PayloadBytes * (rig.Delivered - before) / (rig.ElapsedS - startS);
    }

    private JsonElement Status(DaemonProcess daemon) =>
        JsonElement.Parse(programs.RunFsw(["status", "--json", .. daemon.LinkArguments]));

    private DaemonProcess Relay(RelayRig rig, string tables)
    {
        var relay = new DaemonProcess(
            programs,
            folder,
            new(RelayRig.RelayNode, 1) { InLockstep = false, MoreTables = tables }
        );
        try
        {
            rig.Aim(IPEndPoint.Parse(relay.Start().AddressOf("ltp")));
            return relay;
        }
        catch
        {
            relay.Dispose();
            throw;
        }
    }
}
