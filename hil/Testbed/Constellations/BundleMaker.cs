using Fsw.Astro;
using Fsw.BundleAgent;
using Fsw.BundleAgent.Bundles;
using Fsw.Scheduler.Plans;
using Fsw.Testbed.Bundles;

namespace Fsw.Testbed.Constellations;

/// <summary>Turns volumes of data into bundles, each of which it enters in the ledger and the account.</summary>
internal sealed class BundleMaker
{
    public const int PayloadBytes = 4000;

    // So that a burst can be overtaken, split among links and partly late, as a real one can.
    private const int MinBundlesPerBurst = 10;

    private readonly BundleLedger _ledger;
    private readonly TrafficAccount _account;
    private readonly Endpoint _ground;
    private readonly Instant _epoch;
    private readonly double _mbitPerByte;
    private readonly int _burstHeaderBytes;

    public BundleMaker(BundleLedger ledger, TrafficAccount account, Endpoint ground, Instant epoch, double rateScale)
    {
        _ledger = ledger;
        _account = account;
        _ground = ground;
        _epoch = epoch;
        _mbitPerByte = Units.BitsPerByte * rateScale / Units.BitsPerMbit;
        _burstHeaderBytes = BundleBytes(new() { Due = epoch }) - PayloadBytes;
        BulkMbit = BundleBytes(SendOptions.Default) * _mbitPerByte;
    }

    /// <summary>What a bundle of bulk data stands for, with its headers.</summary>
    public double BulkMbit { get; }

    public void MakeBulk(ScaledAgent node)
    {
        if (_ledger.Send(node.Agent, _ground, SendOptions.Default, PayloadBytes) is int number)
            _account.Make(number, BulkMbit, TrafficAccount.NoBurst, node.IsEndless);
    }

    /// <summary>Makes equal bundles that add up to a part of a burst, with their headers.</summary>
    /// <param name="index">The burst's place in the account.</param>
    public void MakeBurst(ScaledAgent node, Burst burst, int index, BurstPart part)
    {
        double partMbit = part.Gbit * Burst.MbitPerGbit;
        int count = Math.Max(MinBundlesPerBurst, (int)Math.Ceiling(partMbit / BulkMbit));
        double eachMbit = partMbit / count;
        int wantedBytes = (int)Math.Ceiling(eachMbit / _mbitPerByte) - _burstHeaderBytes;
        int payloadBytes = Math.Clamp(wantedBytes, BundleLedger.MinPayloadBytes, PayloadBytes);

        var destination = burst.To is { } spacecraft ? _ground with { Node = spacecraft } : _ground;
        var options = new SendOptions { Due = _epoch.PlusSeconds(burst.DueS) };
        for (int made = 0; made < count; made++)
        {
            // A burst that the store cuts short is never whole.
            if (_ledger.Send(node.Agent, destination, options, payloadBytes) is not int number)
                return;
            _account.Make(number, eachMbit, index, isEndless: false);
        }

        _account.CountPart(index);
    }

    /// <summary>Makes one in an agent of its own, to see how large it is.</summary>
    private int BundleBytes(SendOptions options)
    {
        using var agent = new Agent(new(), new(_ground.Node + 1), new MemoryDisk(), _epoch);
        bool isTaken = agent.TrySend(_ground, new byte[PayloadBytes], options);
        Invariant.Check(isTaken, "an empty store refuses a bundle");
        return (int)agent.Store.BundleBytes;
    }
}
