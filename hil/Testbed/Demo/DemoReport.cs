using Fsw.Testbed.Flights;
using static Fsw.Testbed.Flights.PlanClock;

namespace Fsw.Testbed.Demo;

/// <summary>What the demo prints of its links and its file.</summary>
internal sealed class DemoReport(TextWriter output)
{
    public void BeginLinks()
    {
        output.WriteLine(
            "\nFlying in lockstep, with control at 10 Hz while a terminal slews or searches and at 1 Hz otherwise. "
                + "Durations are in seconds.\n"
        );
        output.WriteLine(Columns("link", "slew", "acquire", "locked", "track", "contact", "planned", "flown"));
    }

    public void Link(LinkRecord record)
    {
        string arrow = record.Sends ? "->" : "<-";
        string row = Columns(
            link: $"{record.Terminal} {arrow} {record.Partner}",
            slew: $"{record.SlewS:0}",
            acquire: $"{record.SearchS:0}",
            locked: record.LockedAtS is { } lockedS ? Clock(lockedS) : "never",
            track: $"{record.TrackS:0}",
            contact: $"{Clock(record.DataStartS)} to {Clock(record.EndS)}",
            planned: $"{record.PlannedS:0}",
            flown: $"{record.FlownS:0}"
        );
        output.WriteLine(record.Agrees ? row : $"{row}  DISAGREES");
    }

    /// <summary>Says whether the file arrived whole and kept to the contacts, if there was one.</summary>
    public bool Transfer(FileTransfer? transfer, long node)
    {
        output.WriteLine();
        if (transfer is null)
        {
            output.WriteLine(
                $"No file is sent, since in this time node {node} relays nothing from a source to the ground."
            );
            return true;
        }

        bool keptToContacts = Hops(transfer.Hops);
        bool isWhole = Hashes(transfer);
        return keptToContacts && isWhole;
    }

    /// <summary>Says whether every link was flown as planned.</summary>
    /// <param name="flightS">How far into the plan the flight went.</param>
    public bool Verdict(IReadOnlyList<LinkRecord> records, double flightS)
    {
        int disagreeing = records.Count(record => !record.Agrees);
        double hours = flightS / Units.SecondsPerHour;
        double plannedS = records.Sum(record => record.PlannedS);
        double flownS = records.Sum(record => record.FlownS);
        double flownPercent = 100 * flownS / plannedS;
        string verdict = disagreeing == 0 ? "They agree." : $"They DISAGREE on {disagreeing} links.";
        output.WriteLine(
            $"\nThe flight without faults had {records.Count} links in {hours:0.0} h: "
                + $"planned {plannedS:0} s, flown {flownS:0} s ({flownPercent:0.00}%). {verdict}"
        );
        return disagreeing == 0;
    }

    private static string Columns(
        string link,
        string slew,
        string acquire,
        string locked,
        string track,
        string contact,
        string planned,
        string flown
    ) => $"{link, -18}{slew, 6}{acquire, 9}{locked, 10}{track, 8}   {contact, -21}{planned, 8}{flown, 8}";

    /// <summary>Says whether every byte was sent in a locked contact.</summary>
    private bool Hops(IReadOnlyList<LaserHop> hops)
    {
        foreach (var hop in hops.Where(hop => hop.Bytes > 0))
        {
            string times = $"from {Clock(hop.FirstS)} to {Clock(hop.LastS)}";
            output.WriteLine($"{hop.From} -> {hop.To}: {hop.Bytes:N0} bytes {times}");
        }

        long strayBytes = hops.Sum(hop => hop.BytesOutsideContact);
        output.WriteLine($"Bytes sent outside a locked contact: {strayBytes:N0}");
        return strayBytes == 0;
    }

    /// <summary>Says whether the file arrived whole.</summary>
    private bool Hashes(FileTransfer transfer)
    {
        var (sent, received) = transfer.Hashes();
        output.WriteLine($"SHA-256 at the source: {sent}");
        output.WriteLine($"SHA-256 on the ground: {received ?? "the file has NOT ARRIVED"}");
        if (received is null)
            return false;

        bool isWhole = sent == received;
        output.WriteLine(isWhole ? "The file has arrived with the same hash." : "The file has arrived DAMAGED.");
        return isWhole;
    }
}
