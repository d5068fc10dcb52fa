using Fsw.Astro;
using Fsw.Astro.Pointing;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
using Fsw.Ttc.Packets;

namespace Fsw.Fuzz;

/// <summary>Two sources at Mars, two relays and a station, always in view, and their plan.</summary>
internal static class SmallFleet
{
    public const long Source = 1;
    public const long OtherSource = 2;
    public const long Relay = 5;
    public const long OtherRelay = 6;
    public const long Station = 9;
    public const int MaxTerminals = 2;
    public const int HorizonS = 6000;

    /// <summary>Small, so that the largest plan or file which a node takes is still quick to try.</summary>
    public const long MemoryBudgetBytes = 8 << 20;

    private const int LightS = 200;

    private static readonly AcquisitionSpec Search = new(
        UncertaintyRadiusDeg: 0,
        BeamWidthDeg: 0.2,
        TipMradPerS: 5,
        TiltMradPerS: 5,
        DwellS: 0,
        HandoverS: 20
    );

    private static readonly Node[] Nodes =
    [
        new(Source, NodeRole.Source, "mars", Terminals: 1, RateMbps: 50, SlewDegPerS: 2),
        new(OtherSource, NodeRole.Source, "mars", Terminals: 1, RateMbps: 50, SlewDegPerS: 2),
        new(Relay, NodeRole.Relay, "earth", MaxTerminals, RateMbps: 1000, SlewDegPerS: 2),
        new(OtherRelay, NodeRole.Relay, "earth", Terminals: 1, RateMbps: 1000, SlewDegPerS: 2),
        new(Station, NodeRole.Ground, "earth", Terminals: 1, RateMbps: 1000, SlewDegPerS: 2),
    ];

    public static Instant Epoch { get; } = Instant.FromUnixSeconds(1_900_000_000);

    public static long[] NodeIds { get; } = [.. Nodes.Select(node => node.Id)];

    public static LinkKey PeerKey { get; } = LinkKey.Generate();

    public static byte[] Packed { get; } =
        PackedPlan.Pack(
            new()
            {
                Epoch = Epoch,
                HorizonS = HorizonS,
                Nodes = Nodes,
                Windows = [.. Nodes.SelectMany(WindowsFrom)],
                DeepSpaceAcquisition = Search,
                NearAcquisition = Search,
                LightTime = true,
                BudgetSteps = 1000,
            }
        );

    public static uint PlanId { get; } = PackedPlan.IdOf(Packed);

    private static IEnumerable<Window> WindowsFrom(Node tx)
    {
        foreach (var rx in Nodes.Where(tx.CanSendTo))
            yield return new(tx.Id, rx.Id, StartS: 0, HorizonS, tx.Body == rx.Body ? 0 : LightS, Vector3D.UnitX);
    }
}
