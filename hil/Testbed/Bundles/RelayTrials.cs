using System.Net;
using Fsw.Astro.Arithmetic;
using Fsw.Ground;
using Fsw.Testbed.Processes;

namespace Fsw.Testbed.Bundles;

/// <summary>What is measured of a real relay.</summary>
public sealed class RelayTrials(Programs programs, string folder)
{
    private const double WarmUpS = 1;
    private const double PatienceS = 60;
    private const double FillPatienceS = 10 * PatienceS;

    // For a run in which the source never runs out of bundles.
    private const int Endless = int.MaxValue;

    // The relay is killed up to this long after the first acknowledgement of each life.
    private const double MaxKillDelayS = 0.1;

    public IEnumerable<(string Name, double Value)> Throughput(RigSettings settings, double seconds)
    {
        using var rig = new RelayRig(settings);
        using var relay = StartRelay(rig, rig.RelayTables() + rig.WriteSecurityTables(folder));
        AwaitFirstDelivery(rig);

        // Each report covers the time since the one before.
        relay.QueryStatus();
        double gbitPerS = MeasureGbitPerS(rig, settings, seconds);
        var status = relay.QueryStatus();
        long peakKib = relay.Process.PeakResidentKib();
        if (settings.UsesBpsec)
            CheckAllWasEncrypted(rig);
        return
        [
            ("gbitPerSecond", gbitPerS),
            ("rssMib", (double)peakKib / Units.KibPerMib),
            ("pointingLatenessP99Ms", DaemonStatus.LatenessP99Us(status) / Units.MicrosecondsPerMillisecond),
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
        AwaitFirstDelivery(rig);
        return MeasureGbitPerS(rig, settings, seconds);
    }

    /// <summary>Kills the relay at random moments while bundles flow, and then lets it finish.</summary>
    public IEnumerable<(string Name, double Value)> Kills(RigSettings settings, int kills)
    {
        using var rig = new RelayRig(settings);
        using var relay = StartRelay(rig, rig.RelayTables());
        var random = new SeededRandom(settings.Seed + 1);
        for (int kill = 0; kill < kills; kill++)
        {
            ProgressBar.Report((double)kill / kills);

            // Each life gets far enough to acknowledge something, and ends with more under way.
            long before = rig.Acknowledged;
            bool hasAcknowledged = rig.Run(Endless, PatienceS, () => rig.Acknowledged > before);
            if (!hasAcknowledged)
                throw new TimeoutException($"after {kill} kills the relay has acknowledged nothing in {PatienceS} s");

            double delayS = random.Between(0, MaxKillDelayS);
            rig.Run(Endless, delayS);
            StartAfresh(relay, rig);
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

    /// <summary>
    /// How much the relay's resident memory grows while it takes bundles that it cannot pass on, and what it is after a
    /// restart.
    /// </summary>
    public IEnumerable<(string Name, double Value)> Memory(RigSettings settings, int bundles)
    {
        using var rig = new RelayRig(settings);
        using var relay = StartRelay(rig, rig.RelayTables(forwards: false));
        AwaitStored(relay, 0);
        long emptyKib = relay.Process.ResidentKib();

        rig.Run(bundles, FillPatienceS, () => rig.Acknowledged == bundles);
        AwaitStored(relay, bundles);
        long filledKib = relay.Process.PeakResidentKib();

        double killedAtS = rig.ElapsedS;
        relay.Start();
        AwaitStored(relay, bundles);
        double restartS = rig.ElapsedS - killedAtS;
        long stored = QueryStored(relay);
        long restartedKib = relay.Process.PeakResidentKib();

        double BytesPerBundle(long residentKib) => (double)(residentKib - emptyKib) * Units.BytesPerKib / bundles;
        return
        [
            ("bundles", stored),
            ("bytesPerBundle", BytesPerBundle(filledKib)),
            ("bytesPerBundleAfterRestart", BytesPerBundle(restartedKib)),
            ("restartSeconds", restartS),
        ];
    }

    /// <summary>The same source and sink, with HDTN as the relay.</summary>
    /// <param name="stores">Whether its store is in the path.</param>
    internal double HdtnGbitPerS(RigSettings settings, double seconds, bool stores)
    {
        using var rig = new RelayRig(settings with { SharesBlocks = false });
        var address = IonNode.FreeAddress();
        string configuration = HdtnRelay.Configuration(rig, address, settings.SegmentBytes, stores);
        using var hdtn = new HdtnNode(folder, configuration, HdtnRelay.Plan());
        rig.Aim(address);
        AwaitFirstDelivery(rig);
        return MeasureGbitPerS(rig, settings, seconds);
    }

    private static void CheckAllWasEncrypted(RelayRig rig)
    {
        if (rig.Decrypted >= rig.Delivered && rig.Deleted == 0)
            return;
        throw new InvalidDataException(
            $"the sink delivered {rig.Delivered:N0} bundles, decrypted {rig.Decrypted:N0} and deleted {rig.Deleted:N0}"
        );
    }

    private static long QueryStored(DaemonProcess relay)
    {
        var status = relay.QueryStatus();
        return DaemonStatus.StoredBundles(status);
    }

    private static void AwaitStored(DaemonProcess relay, long bundles)
    {
        bool hasThem = SpinWait.SpinUntil(() => QueryStored(relay) >= bundles, TimeSpan.FromSeconds(PatienceS));
        if (hasThem)
            return;
        long stored = QueryStored(relay);
        throw new TimeoutException($"the relay holds {stored:N0} bundles, expected {bundles:N0}");
    }

    private static void AwaitFirstDelivery(RelayRig rig)
    {
        bool hasDelivered = rig.Run(Endless, PatienceS, () => rig.Delivered > 0);
        if (!hasDelivered)
            throw new TimeoutException($"no bundle has passed the relay in {PatienceS} s");
    }

    private static double MeasureGbitPerS(RelayRig rig, RigSettings settings, double seconds)
    {
        rig.Run(Endless, WarmUpS);
        double startS = rig.ElapsedS;
        int deliveredBefore = rig.Delivered;
        rig.Run(Endless, seconds);
        double gbit = Units.GbitPerByte * settings.PayloadBytes * (rig.Delivered - deliveredBefore);
        return gbit / (rig.ElapsedS - startS);
    }

    /// <summary>Kills the relay if it runs, starts it, and tells the rig where it now listens.</summary>
    private static void StartAfresh(DaemonProcess relay, RelayRig rig)
    {
        relay.Start();
        rig.Aim(relay.LtpAddress());
    }

    private DaemonProcess StartRelay(RelayRig rig, string tables)
    {
        var setup = new DaemonSetup(RelayRig.RelayNode, Terminals: 1) { InLockstep = false, MoreTables = tables };
        var relay = new DaemonProcess(programs, folder, setup);
        try
        {
            StartAfresh(relay, rig);
            return relay;
        }
        catch
        {
            relay.Dispose();
            throw;
        }
    }
}
