using Fsw.Astro;
using Fsw.Astro.Arithmetic;
using Fsw.Astro.Ephemerides;

namespace Fsw.Ground.Scenarios;

/// <summary>
/// When light that one node sends reaches another: past both planets, and above a station's elevation mask.
/// </summary>
internal sealed class Visibility(ScenarioOptions options)
{
    // No pass or occultation worth scheduling is shorter.
    private const int StepS = 30;

    // A grazing beam would be bent and dimmed.
    private const double AtmosphereKm = 100;

    private const double ZenithElevationDeg = 90;

    private readonly Dictionary<(Trajectory Node, bool Receives), List<TimeRange>> _towardFarPlanet = [];

    /// <summary>The windows on the sender's clock, to the second.</summary>
    public List<TimeRange> Windows(Trajectory sender, Trajectory receiver)
    {
        if (sender.Planet == receiver.Planet)
            return ClearTimes(timeS => IsClearAtOnePlanet(sender, receiver, timeS));

        var senderIsClear = TowardFarPlanet(sender, receiver.Planet, receives: false);
        var receiverIsClear = TowardFarPlanet(receiver, sender.Planet, receives: true);
        return TimeRange.Intersection(senderIsClear, receiverIsClear);
    }

    /// <summary>The last second, from the first time on, that is as clear or as blocked as the first.</summary>
    /// <param name="changedS">A later time at which it is otherwise.</param>
    private static int LastUnchangedS(Func<int, bool> isClearAt, bool wasClear, int unchangedS, int changedS)
    {
        while (changedS - unchangedS > 1)
        {
            int middleS = (unchangedS + changedS) / 2;
            if (isClearAt(middleS) == wasClear)
                unchangedS = middleS;
            else
                changedS = middleS;
        }

        return unchangedS;
    }

    // Each end of a deep-space path depends only on its own planet, so one result serves all its partners.
    private List<TimeRange> TowardFarPlanet(Trajectory node, Planet far, bool receives)
    {
        if (_towardFarPlanet.TryGetValue((node, receives), out var known))
            return known;
        var clearTimes = ClearTimes(timeS => IsClearTowardFarPlanet(node, far, receives, timeS));
        _towardFarPlanet[(node, receives)] = clearTimes;
        return clearTimes;
    }

    private bool IsClearTowardFarPlanet(Trajectory node, Planet far, bool receives, int timeS)
    {
        var time = options.Epoch.PlusSeconds(timeS);
        var pathKm = far.FromSunKm(time) - node.Planet.FromSunKm(time);

        // The receiver's place counts when the light gets there.
        double delayS = receives ? pathKm.Length / LightPath.SpeedKmPerS : 0;
        var fromPlanetKm = node.FromPlanetKm(time.PlusSeconds(delayS));
        return IsClear(node, fromPlanetKm, pathKm);
    }

    private bool IsClearAtOnePlanet(Trajectory sender, Trajectory receiver, int timeS)
    {
        var time = options.Epoch.PlusSeconds(timeS);
        var senderKm = sender.FromPlanetKm(time);
        var receiverKm = receiver.FromPlanetKm(time);

        // A path to a station is judged from the station, by its mask.
        if (receiver is GroundSite && sender is not GroundSite)
            return IsClear(receiver, receiverKm, senderKm - receiverKm);
        return IsClear(sender, senderKm, receiverKm - senderKm);
    }

    /// <summary>Whether a path from a node gets past the node's own planet.</summary>
    private bool IsClear(Trajectory node, Vector3D fromPlanetKm, Vector3D pathKm)
    {
        if (node is GroundSite)
        {
            double fromZenithDeg = GroundSite.UpAt(fromPlanetKm).AngleToRad(pathKm) * PortableMath.DegPerRad;
            return ZenithElevationDeg - fromZenithDeg >= options.ElevationMaskDeg;
        }

        double fractionAtClosest = Math.Clamp(-fromPlanetKm.Dot(pathKm) / pathKm.Dot(pathKm), 0, 1);
        var closestKm = fromPlanetKm + (pathKm * fractionAtClosest);
        return closestKm.Length > node.Planet.RadiusKm + AtmosphereKm;
    }

    private List<TimeRange> ClearTimes(Func<int, bool> isClearAt)
    {
        List<TimeRange> clearTimes = [];
        bool isClear = isClearAt(0);
        int changedS = 0;
        for (int stepStartS = 0; stepStartS < options.DurationS; stepStartS += StepS)
        {
            int stepEndS = Math.Min(stepStartS + StepS, options.DurationS);
            if (isClearAt(stepEndS) == isClear)
                continue;

            int lastS = LastUnchangedS(isClearAt, isClear, stepStartS, stepEndS);
            if (isClear && changedS < lastS)
                clearTimes.Add(new(changedS, lastS));
            isClear = !isClear;
            changedS = lastS + 1;
        }

        if (isClear && changedS < options.DurationS)
            clearTimes.Add(new(changedS, options.DurationS));
        return clearTimes;
    }
}
