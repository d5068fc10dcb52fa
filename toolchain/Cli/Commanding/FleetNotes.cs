using Fsw.Ground.Fleets;

namespace Fsw.Cli.Commanding;

/// <summary>What the commands that talk to several nodes say on standard error.</summary>
internal static class FleetNotes
{
    private const double NoticeableS = 5;

    /// <summary>Says why nothing will be printed for a while, if a node is far.</summary>
    public static void WarnOfWait(IEnumerable<FleetNode> nodes)
    {
        var furthest = nodes.MaxBy(node => node.LightTimeS)!;
        double roundTripS = 2 * furthest.LightTimeS;
        if (roundTripS >= NoticeableS)
            Console.Error.WriteLine($"fsw: each answer from {furthest} takes {roundTripS:N0} s");
    }

    public static void Print(IEnumerable<(FleetNode Node, Exception Cause)> failures)
    {
        foreach (var (node, cause) in failures)
            Console.Error.WriteLine($"fsw: {node}: {Messages.Explain(cause.Message)}");
    }
}
