using Fsw.Astro;
using Fsw.Ground.Networks;
using Fsw.Scheduler.Plans;

namespace Fsw.Ground.Explaining;

/// <summary>Nodes, times and amounts as they stand in a sentence for the operator.</summary>
/// <param name="Epoch">Without one, times are given as seconds of the plan.</param>
internal sealed record Wording(NodeNames Names, Instant? Epoch)
{
    private const int MinuteS = 60;
    private const int HourS = 3600;
    private const int DateLength = 11;
    private const int MaxListed = 6;

    public static string Duration(double durationS)
    {
        if (durationS < 2 * MinuteS)
            return $"{durationS:0.#} s";

        long wholeS = (long)Math.Round(durationS);
        var (minutes, seconds) = Math.DivRem(wholeS, MinuteS);
        if (wholeS < HourS)
            return seconds == 0 ? $"{minutes} min" : $"{minutes} min {seconds} s";

        var (hours, restMinutes) = Math.DivRem((long)Math.Round(durationS / MinuteS), HourS / MinuteS);
        return restMinutes == 0 ? $"{hours} h" : $"{hours} h {restMinutes} min";
    }

    public static string Volume(double mbit) =>
        Math.Abs(mbit) switch
        {
            >= Plan.MbitPerTbit => $"{mbit / Plan.MbitPerTbit:0.####} Tbit",
            >= Burst.MbitPerGbit => $"{mbit / Burst.MbitPerGbit:0.#} Gbit",
            _ => $"{mbit:0.###} Mbit",
        };

    public static string Tbit(double tbit) => Volume(tbit * Plan.MbitPerTbit);

    public static string Gbit(double gbit) => Volume(gbit * Burst.MbitPerGbit);

    public static string Count(int count, string noun) => count == 1 ? $"1 {noun}" : $"{count} {noun}s";

    /// <summary>"a, b and c". The end of a long list is only counted.</summary>
    public static string List(IEnumerable<string> items)
    {
        string[] all = [.. items];
        if (all.Length > MaxListed)
            return $"{string.Join(", ", all[..(MaxListed - 1)])} and {all.Length - MaxListed + 1} more";
        return all.Length < 2 ? string.Concat(all) : $"{string.Join(", ", all[..^1])} and {all[^1]}";
    }

    public string Node(long id) => Names.NameOf(id) is null ? $"node {id}" : Names.NameOrNumber(id);

    /// <summary>For the start of a sentence. A name keeps its own letters.</summary>
    public string Subject(long id) => Names.NameOf(id) is null ? $"Node {id}" : Names.NameOrNumber(id);

    public string Terminal(Node node, int index) =>
        node.Terminals == 1 ? Node(node.Id) : $"terminal {index} of {Node(node.Id)}";

    public string Pair(long tx, long rx) => $"{Node(tx)} to {Node(rx)}";

    public string Time(double timeS) => Epoch?.PlusSeconds(Math.Round(timeS)).ToString() ?? $"second {timeS:0}";

    /// <summary>An end on the start's own day has no date.</summary>
    public string Span(int startS, int endS)
    {
        if (Epoch is null)
            return $"second {startS} to {endS}";

        string start = Time(startS);
        string end = Time(endS);
        return start[..DateLength] == end[..DateLength] ? $"{start} to {end[DateLength..]}" : $"{start} to {end}";
    }

    public string Link(Link link) => $"{Pair(link.Tx.Node, link.Rx.Node)}, {Span(link.StartS, link.EndS)}";
}
