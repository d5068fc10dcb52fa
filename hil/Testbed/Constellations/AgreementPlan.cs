using Fsw.Astro;
using Fsw.Astro.Pointing;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;

namespace Fsw.Testbed.Constellations;

/// <summary>
/// What an <see cref="AgreementRun"/> starts from: three sources at Mars, and two relays and two stations at the
/// Earth. Each has one terminal, and all are always in view.
/// </summary>
internal static class AgreementPlan
{
    public const int HorizonS = 9000;

    public const int Sources = 3;
    public const int Relays = 2;
    public const int Stations = 2;
    public const long FirstSource = 1;
    public const long FirstRelay = FirstSource + Sources;
    public const long FirstStation = FirstRelay + Relays;

    private const double DeepSpaceMbps = 50;
    private const double NearMbps = 1200;
    private const double SlewDegPerS = 2;

    // It has no stares, so it takes exactly its handover.
    private static readonly AcquisitionSpec Search = new(
        UncertaintyRadiusDeg: 0,
        BeamWidthDeg: 0.2,
        TipMradPerS: 5,
        TiltMradPerS: 5,
        DwellS: 0,
        HandoverS: 30
    );

    public static bool IsSource(long node) => node < FirstRelay;

    public static Link LinkBetween(long tx, long rx, int startS, int endS) => new(new(tx, 0), new(rx, 0), startS, endS);

    /// <summary>One source sends to a relay for most of the time, and another to a station throughout.</summary>
    /// <param name="lightS">Between the two planets.</param>
    public static Schedule StartingSchedule(int lightS)
    {
        Node[] nodes =
        [
            .. Nodes(FirstSource, Sources, NodeRole.Source, "mars", DeepSpaceMbps),
            .. Nodes(FirstRelay, Relays, NodeRole.Relay, "earth", NearMbps),
            .. Nodes(FirstStation, Stations, NodeRole.Ground, "earth", NearMbps),
        ];
        var plan = new Plan
        {
            HorizonS = HorizonS,
            Nodes = nodes,
            Windows = [.. Windows(nodes, lightS)],
            DeepSpaceAcquisition = Search,
            NearAcquisition = Search,
            LightTime = true,
        };
        var toRelay = LinkBetween(FirstSource, FirstRelay, startS: 0, endS: 7000);
        var toStation = LinkBetween(FirstSource + 1, FirstStation, startS: 0, endS: HorizonS);
        return new(new PlanIndex(plan), [toRelay, toStation]);
    }

    private static IEnumerable<Node> Nodes(long firstId, int count, NodeRole role, string body, double rateMbps)
    {
        for (long id = firstId; id < firstId + count; id++)
            yield return new(id, role, body, Terminals: 1, rateMbps, SlewDegPerS);
    }

    private static IEnumerable<Window> Windows(Node[] nodes, int lightS)
    {
        foreach (var tx in nodes)
        {
            foreach (var rx in nodes.Where(tx.CanSendTo))
            {
                int rangeS = tx.Body == rx.Body ? 0 : lightS;
                yield return new(tx.Id, rx.Id, StartS: 0, HorizonS, rangeS, Vector3D.UnitX);
            }
        }
    }
}
