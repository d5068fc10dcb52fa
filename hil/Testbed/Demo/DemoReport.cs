using Fsw.Testbed.Flights;
using static Fsw.Testbed.Flights.PlanClock;

namespace Fsw.Testbed.Demo;

/// <summary>What the demo prints.</summary>
internal sealed class DemoReport(TextWriter output)
{
    public void Command(string line) => output.WriteLine($"\n$ {line}");

    public void BeginLinks()
    {
        output.WriteLine(
            "\nFlying in lockstep, with control at 10 Hz while a terminal slews or searches and at 1 Hz otherwise. Durations are in seconds.\n"
        );
        output.WriteLine(
            $"{"link", -18}{"slew", 6}{"acquire", 9}{"locked", 10}{"track", 8}   {"contact", -21}{"planned", 8}{"flown", 8}"
        );
    }

    public void Link(LinkRecord record) =>
        output.WriteLine(
            $"{$"{record.Terminal} {(record.Sends ? "->" : "<-")} {record.Partner}", -18}{record.SlewS, 6:0}{record.SearchS, 9:0}{(record.LockedAtS is { } lockedS ? Clock(lockedS) : "never"), 10}"
                + $"{record.TrackS, 8:0}   {$"{Clock(record.DataStartS)} to {Clock(record.EndS)}", -21}{record.Timed.EffectiveS, 8:0}{record.FlownS, 8:0}{(record.Agrees ? "" : "  DISAGREES")}"
        );

    /// <summary>Says whether the file arrived whole and kept to the contacts, if there was one.</summary>
    public bool Transfer(FileTransfer? transfer, long node)
    {
        if (transfer is null)
        {
            output.WriteLine(
                $"\nNo file is sent, since in this time node {node} relays nothing from a source to the ground."
            );
            return true;
        }

        var (sent, received) = transfer.Hashes();
        output.WriteLine();
        foreach (var hop in transfer.Hops.Where(hop => hop.Bytes > 0))
        {
            output.WriteLine(
                $"{hop.From} -> {hop.To}: {hop.Bytes:N0} bytes from {Clock(hop.FirstS)} to {Clock(hop.LastS)}"
            );
        }

        long strayBytes = transfer.Hops.Sum(hop => hop.BytesOutsideContact);
        output.WriteLine($"Bytes sent outside a locked contact: {strayBytes:N0}");
        output.WriteLine(
            $"SHA-256 at the source: {sent}\nSHA-256 on the ground: {received ?? "the file has NOT ARRIVED"}"
        );
        if (received is not null)
        {
            output.WriteLine(
                sent == received ? "The file has arrived with the same hash." : "The file has arrived DAMAGED."
            );
        }

        return sent == received && strayBytes == 0;
    }

    public bool Verdict(IReadOnlyList<LinkRecord> records, double flownS)
    {
        int disagreeing = records.Count(record => !record.Agrees);
        double plannedS = records.Sum(record => record.Timed.EffectiveS),
            carriedS = records.Sum(record => record.FlownS);
        output.WriteLine(
            $"\nThe flight without faults had {records.Count} links in {flownS / 3600:0.0} h: planned {plannedS:0} s, flown {carriedS:0} s ({100 * carriedS / plannedS:0.00}%). "
                + (disagreeing == 0 ? "They agree." : $"They DISAGREE on {disagreeing} links.")
        );
        return disagreeing == 0;
    }
}
