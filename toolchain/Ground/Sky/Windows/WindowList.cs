using System.Globalization;
using System.Text;
using Fsw.Astro;
using Fsw.BundleAgent.Formats;
using Fsw.Ground.Networks;

namespace Fsw.Ground.Sky.Windows;

public enum WindowFormat
{
    /// <summary>ION's commands in whole seconds, with a position for each contact.</summary>
    Plan,

    /// <summary>A table with dates, to a hundredth of a second.</summary>
    Csv,
}

/// <summary>Writes the windows of a network's sites and orbits as a contact plan.</summary>
public static class WindowList
{
    // An edge is rounded inward, unless it is this near the second outside. So it is within a second of the truth
    // even when the search is a little out.
    private const double RoundingSlackS = 0.05;

    private const long MicrosecondsPerHundredth = 10_000;
    private const int HundredthsPerS = 100;

    /// <returns>The text, and what the operator should know of it.</returns>
    /// <exception cref="InvalidDataException">No node has a place, or an orbit does not cover the period.</exception>
    public static (string Text, IReadOnlyList<string> Notes) Write(
        Network network,
        Instant start,
        Instant end,
        WindowFormat format
    )
    {
        if (network.Sky is not { } sky)
            throw new InvalidDataException($"{network.Path}: no node has a site or an orbit, expected at least two");

        var clock = new PlanClock(start, end);
        var finder = new WindowFinder(network, sky, clock, cutsByLightTime: format == WindowFormat.Plan);
        var (windows, notes) = finder.Find();
        if (windows.Count == 0)
            notes.Add($"{network.Path}: no two nodes that may link see each other from {start} to {end}");
        RateTheUnrated(windows, notes, network.Path);
        return (format == WindowFormat.Csv ? Table(windows, clock) : Commands(windows, sky, clock), notes);
    }

    private static void RateTheUnrated(List<SkyWindow> windows, List<string> notes, string networkPath)
    {
        int first = windows.FindIndex(window => double.IsInfinity(window.RateMbps));
        if (first < 0)
            return;

        notes.Add(
            $"{networkPath}: a link with no rate in [[links]] or at either end, such as that from "
                + $"{windows[first].Tx} to {windows[first].Rx}, is given {PlanRates.UnlimitedMbps} Mbit/s"
        );
        for (int at = first; at < windows.Count; at++)
        {
            if (double.IsInfinity(windows[at].RateMbps))
                windows[at] = windows[at] with { RateMbps = PlanRates.UnlimitedMbps };
        }
    }

    private static string Commands(List<SkyWindow> windows, NetworkSky sky, PlanClock clock)
    {
        var text = new StringBuilder($"@ {IonCommands.Time(clock.Epoch.UnixSeconds, TimeBase.Unix)}\n");
        foreach (var window in ProgressBar.Through(windows, "Writing"))
        {
            long startS = (long)Math.Ceiling(window.StartS - RoundingSlackS);
            long endS = (long)Math.Floor(window.EndS + RoundingSlackS);
            if (startS >= endS)
                continue;

            double bytesPerS = window.RateMbps * DataUnits.BitsPerMbit / DataUnits.BitsPerByte;
            string confidence = window.Confidence < 1 ? $" {window.Confidence:0.0#####}" : "";
            var middle = clock.MomentOf((window.StartS + window.EndS) / 2);
            var txKm = sky.StateOf(sky.PlaceOf(window.Tx).Orbit, middle).Km;
            var rxKm = sky.StateOf(sky.PlaceOf(window.Rx).Orbit, middle).Km;

            string span = $"+{startS} +{endS} {window.Tx} {window.Rx}";
            text.Append(CultureInfo.InvariantCulture, $"a contact {span} {bytesPerS:0.###}{confidence}\n");
            text.Append(CultureInfo.InvariantCulture, $"a range {span} {window.LightTimeS:F6}\n");
            text.Append(CultureInfo.InvariantCulture, $"a position {span} {Coordinates(txKm)} {Coordinates(rxKm)}\n");
        }

        return text.ToString();
    }

    private static string Table(List<SkyWindow> windows, PlanClock clock)
    {
        var text = new StringBuilder("tx,rx,start,end,rate_mbps,range_km,confidence\n");
        foreach (var window in windows)
        {
            string start = Date(clock.Epoch.PlusSeconds(window.StartS));
            string end = Date(clock.Epoch.PlusSeconds(window.EndS));
            text.Append(CultureInfo.InvariantCulture, $"{window.Tx},{window.Rx},{start},{end},{window.RateMbps},");
            text.Append(CultureInfo.InvariantCulture, $"{window.RangeKm:F1},{window.Confidence:0.######}\n");
        }

        return text.ToString();
    }

    private static string Coordinates(Vector3D km) => $"{km.X:F2} {km.Y:F2} {km.Z:F2}";

    private static string Date(Instant time)
    {
        long hundredths = (time.UnixMicroseconds + (MicrosecondsPerHundredth / 2)) / MicrosecondsPerHundredth;
        var second = DateTime.UnixEpoch.AddSeconds(hundredths / HundredthsPerS);
        return $"{second:s}.{hundredths % HundredthsPerS:D2}Z";
    }
}
