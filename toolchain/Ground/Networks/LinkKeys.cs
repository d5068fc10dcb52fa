using Fsw.Scheduler.Plans;
using Fsw.UserInput;

namespace Fsw.Ground.Networks;

/// <summary>Reads a network file's [[links]] tables.</summary>
internal static class LinkKeys
{
    private const double MinRangeKm = 1e-3;
    private const double MaxRangeKm = 1e11;

    public static LinkRule[] Read(TomlSection file, Network network) =>
        [.. file.Sections("links", "from", "to", "rate_mbps", "rates").Select(table => ReadRule(table, network))];

    private static LinkRule ReadRule(TomlSection table, Network network) =>
        new(ReadNodes(table, "from", network), ReadNodes(table, "to", network), ReadRates(table));

    private static IdRange[] ReadNodes(TomlSection table, string key, Network network)
    {
        return [.. table.OneOrMoreTexts(key).Select(Find)];

        IdRange Find(string text)
        {
            if (network.IdNamed(text) is { } named)
                return new(named, named);
            if (IdRange.Parse(text) is not { } ids)
            {
                string expected = $"one of the names in [[nodes]], {IdRange.Expected}";
                string hint = network.NodeNames.All.Count > 0 ? $"; {network.NodeNames.Hint(text)}" : "";
                throw table.Error(key, $"{key} has {Spelling.Quote(text)}, expected {expected}{hint}");
            }

            if (!network.Groups.Any(group => group.Ids.First <= ids.Last && ids.First <= group.Ids.Last))
                throw table.Error(key, $"{key} has {ids}, which no [[nodes]] table has");
            return ids;
        }
    }

    private static IReadOnlyList<RateStep> ReadRates(TomlSection table)
    {
        if (table.Has("rate_mbps") && table.Has("rates"))
            throw table.Error("rates", "the link has both rate_mbps and rates, expected one of them");
        if (table.Has("rate_mbps"))
            return [new(double.PositiveInfinity, ReadMbps(table, "rate_mbps"))];
        if (!table.Has("rates"))
            return LinkRule.AnyRate;

        RateStep[] steps = [.. table.Sections("rates", "within_km", "mbps").Select(ReadStep)];
        if (steps.Length == 0)
            throw table.Error("rates", "rates is empty, expected steps such as { within_km = 1000, mbps = 5000 }");
        if (steps.DistinctBy(step => step.WithinKm).Count() < steps.Length)
            throw table.Error("rates", "two rates have the same within_km, or both have none; expected one to a range");
        return [.. steps.OrderBy(step => step.WithinKm)];
    }

    private static RateStep ReadStep(TomlSection step) =>
        new(step.Number("within_km", MinRangeKm, MaxRangeKm, double.PositiveInfinity), ReadMbps(step, "mbps"));

    private static double ReadMbps(TomlSection table, string key) =>
        table.Number(key, PlanLimits.MinRateMbps, PlanLimits.MaxRateMbps);
}
