using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring;

namespace Fsw.Ground.Planning;

/// <summary>Adds the light that is on its way at a cut to the production of the relay that it will reach.</summary>
internal static class CarriedProduction
{
    /// <summary>Each second gets the mean of the light that arrives in it.</summary>
    public static IReadOnlyList<ProductionStep>? With(IReadOnlyList<ProductionStep>? own, LightInFlight[] light)
    {
        if (light.Length == 0)
            return own;

        var edgesS = light.SelectMany(each => new[] { each.FromS, each.ToS });
        var changesS = edgesS.SelectMany(edgeS => new[] { (int)Math.Floor(edgeS), (int)Math.Ceiling(edgeS) });
        List<ProductionStep> steps = [];
        foreach (int secondS in changesS.Union(StartsOf(own)).Order())
        {
            double rateMbps = RateAt(own, secondS) + light.Sum(each => MbitInSecond(each, secondS));
            if (steps.Count == 0 || steps[^1].RateMbps != rateMbps)
                steps.Add(new(secondS, rateMbps));
        }

        return steps;
    }

    /// <summary>
    /// Light from a still earlier plan that has not arrived by the cut. The previous plan has it as production, so it
    /// is taken to be what that plan has beyond the relay's own, for as long as a carried link's light can come.
    /// </summary>
    public static IEnumerable<LightInFlight> FromEarlierPlans(Schedule previous, Node relay, int cutS)
    {
        var inbound = previous.CarriedLinks.Where(timed => timed.Link.Rx.Node == relay.Id);
        int endS = inbound.Select(timed => timed.Link.EndS + timed.ShiftS - cutS).DefaultIfEmpty().Max();
        var before = previous.Index.FindNode(relay.Id)?.Production;
        var changesS = StartsOf(before).Select(startS => startS - cutS).Union(StartsOf(relay.Production));
        int[] edgesS = [0, .. changesS.Where(timeS => timeS > 0 && timeS < endS).Order(), endS];
        foreach (var (fromS, toS) in edgesS.Zip(edgesS.Skip(1)))
        {
            double rateMbps = RateAt(before, cutS + fromS) - RateAt(relay.Production, fromS);
            if (fromS < toS && rateMbps > 0)
                yield return new(relay.Id, fromS, toS, rateMbps);
        }
    }

    private static IEnumerable<int> StartsOf(IReadOnlyList<ProductionStep>? steps) =>
        steps?.Select(step => step.StartS) ?? [];

    private static double RateAt(IReadOnlyList<ProductionStep>? steps, int timeS) =>
        steps?.LastOrDefault(step => step.StartS <= timeS).RateMbps ?? 0;

    private static double MbitInSecond(LightInFlight light, int secondS) =>
        light.RateMbps * Math.Max(0, Math.Min(light.ToS, secondS + 1) - Math.Max(light.FromS, secondS));
}
