using Fsw.Testbed.Flights;

namespace Fsw.Testbed.Demo;

/// <summary>What the demo prints.</summary>
internal sealed class DemoReport(TextWriter output)
{
    public void Command(string line) => output.WriteLine($"\n$ {line}");

    public void BeginLinks()
    {
        output.WriteLine("\nFlying in lockstep, with control at 10 Hz while a terminal slews or searches and at 1 Hz otherwise. Durations are in seconds.\n");
        output.WriteLine($"{"link",-18}{"slew",6}{"acquire",9}{"locked",10}{"track",8}   {"contact",-21}{"planned",8}{"flown",8}");
    }

    public void Link(LinkRecord record) => output.WriteLine(
        $"{$"{record.Terminal} {(record.Sends ? "->" : "<-")} {record.Partner}",-18}{record.SlewS,6:0}{record.SearchS,9:0}{(record.LockedAtS is { } lockedS ? Clock(lockedS) : "never"),10}"
        + $"{record.TrackS,8:0}   {$"{Clock(record.DataStartS)} to {Clock(record.EndS)}",-21}{record.Timed.EffectiveS,8:0}{record.FlownS,8:0}{(record.Agrees ? "" : "  DISAGREES")}");

    public bool Verdict(IReadOnlyList<LinkRecord> records, double flownS)
    {
        int disagreeing = records.Count(record => !record.Agrees);
        double plannedS = records.Sum(record => record.Timed.EffectiveS), carriedS = records.Sum(record => record.FlownS);
        output.WriteLine(
            $"\n{records.Count} links in {flownS / 3600:0.0} h: planned {plannedS:0} s, flown {carriedS:0} s ({100 * carriedS / plannedS:0.00}%). "
            + (disagreeing == 0 ? "They agree." : $"They DISAGREE on {disagreeing} links."));
        return disagreeing == 0;
    }

    private static string Clock(double planS) => $"{(planS < 0 ? "-" : "")}{(int)Math.Abs(planS) / 3600:00}:{TimeSpan.FromSeconds(planS):mm\\:ss}";
}
