using Fsw.Astro;
using Fsw.Astro.Arithmetic;
using Fsw.Astro.Ephemerides;

namespace Fsw.Ground.Scenarios;

/// <summary>When light that one node sends reaches another: past both planets, and above a station's elevation mask.</summary>
internal sealed class Visibility(ScenarioOptions options)
{
    // No pass or occultation worth scheduling is shorter.
    private const int StepS = 30;

    // A grazing beam would be bent and dimmed.
    private const double AtmosphereKm = 100;

    private readonly Dictionary<(Trajectory, bool), List<(int StartS, int EndS)>> _towardFarPlanet = [];

    /// <summary>The windows on the sender's clock, to the second.</summary>
    public List<(int StartS, int EndS)> Windows(Trajectory sender, Trajectory receiver)
    {
        if (sender.Planet != receiver.Planet)
        {
            return Overlap(
                TowardFarPlanet(sender, receiver.Planet, receives: false),
                TowardFarPlanet(receiver, sender.Planet, receives: true)
            );
        }

        return Spans(time =>
        {
            Vector3D senderKm = sender.FromPlanetKm(time),
                receiverKm = receiver.FromPlanetKm(time);
            return sender is GroundSite || receiver is not GroundSite
                ? IsClear(sender, senderKm, receiverKm - senderKm)
                : IsClear(receiver, receiverKm, senderKm - receiverKm);
        });
    }

    private static List<(int StartS, int EndS)> Overlap(
        List<(int StartS, int EndS)> a,
        List<(int StartS, int EndS)> b
    ) =>
        [
            .. a.SelectMany(one =>
                    b.Select(other =>
                        (StartS: Math.Max(one.StartS, other.StartS), EndS: Math.Min(one.EndS, other.EndS))
                    )
                )
                .Where(span => span.StartS < span.EndS),
        ];

    // Each end of a deep-space path depends only on its own planet. The receiver's counts when the light gets there.
    private List<(int StartS, int EndS)> TowardFarPlanet(Trajectory node, Planet far, bool receives)
    {
        if (_towardFarPlanet.TryGetValue((node, receives), out var known))
            return known;
        return _towardFarPlanet[(node, receives)] = Spans(time =>
        {
            var pathKm = far.FromSunKm(time) - node.Planet.FromSunKm(time);
            return IsClear(
                node,
                node.FromPlanetKm(time.PlusSeconds(receives ? pathKm.Length / LightPath.SpeedKmPerS : 0)),
                pathKm
            );
        });
    }

    private bool IsClear(Trajectory node, Vector3D fromPlanetKm, Vector3D pathKm)
    {
        if (node is GroundSite)
        {
            return 90 - (GroundSite.UpAt(fromPlanetKm).AngleToRad(pathKm) * PortableMath.DegPerRad)
                >= options.ElevationMaskDeg;
        }

        double along = Math.Clamp(-fromPlanetKm.Dot(pathKm) / pathKm.Dot(pathKm), 0, 1);
        return (fromPlanetKm + (pathKm * along)).Length > node.Planet.RadiusKm + AtmosphereKm;
    }

    private List<(int StartS, int EndS)> Spans(Func<Instant, bool> isClear)
    {
        bool At(int timeS) => isClear(options.Epoch.PlusSeconds(timeS));
        List<(int, int)> spans = [];
        int? openedS = At(0) ? 0 : null;
        for (int beforeS = 0; beforeS < options.DurationS; beforeS += StepS)
        {
            int lowS = beforeS,
                highS = Math.Min(beforeS + StepS, options.DurationS);
            bool wasClear = openedS is not null;
            if (At(highS) == wasClear)
                continue;
            while (highS - lowS > 1)
            {
                int middleS = (lowS + highS) / 2;
                (lowS, highS) = At(middleS) == wasClear ? (middleS, highS) : (lowS, middleS);
            }

            if (openedS < lowS)
                spans.Add((openedS.Value, lowS));
            openedS = wasClear ? null : highS;
        }

        if (openedS < options.DurationS)
            spans.Add((openedS.Value, options.DurationS));
        return spans;
    }
}
