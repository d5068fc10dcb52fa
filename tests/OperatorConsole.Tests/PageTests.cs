using System.Globalization;
using System.Text.RegularExpressions;
using Fsw.ConsoleBench;
using Fsw.Support;

namespace Fsw.OperatorConsole.Tests;

/// <summary>The page in Chromium, with a made-up fleet of 100 nodes and 10,000 links.</summary>
public class PageTests
{
    // Over the timeline's rows, in a window of 1366 by 768.
    private const int X = 600;
    private const int Y = 250;

    [FactNeeding("chromium")]
    public void An_operator_finds_the_way_round_a_large_fleet()
    {
        var fleet = new MadeUpFleet(new MadeUpPlan(nodes: 100, links: 10_000, horizonS: 7 * 86_400));
        using var server = new ConsoleServer(fleet, port: 0);
        using var browser = new Browser();
        browser.Open(server.Url);
        browser.AwaitText("#summary", "1 of 100 stale");

        CheckMarks(browser);
        CheckWhy(browser);
        CheckZoomAndPan(browser);
        CheckFilterAndKeys(browser);
        CheckEvents(browser);
        CheckThemes(browser);
        Assert.Empty(browser.Errors);
    }

    private static void CheckMarks(Browser browser)
    {
        Assert.Contains("25 min ago", browser.Text($"#nodes .stale[data-node='{MadeUpFleet.SilentNode}']"));
        Assert.Contains("another plan", browser.Text($"#nodes [data-node='{MadeUpFleet.StrayNode}']"));
        Assert.Matches(@"192 / 120 Gbit\s+▲\sover", browser.Text("#nodes [data-node='1001']"));
        Assert.Matches(@"116.4 / 120 Gbit\s*$", browser.Text("#nodes [data-node='1002']"));
        Assert.Contains("12 Gbit, Imager 1 → the ground", browser.Text("#bursts"));
        Assert.Equal("1 of 2", browser.Text("#burst-count"));
        Assert.True(browser.Evaluate("document.documentElement.scrollHeight <= innerHeight").GetBoolean());
        Assert.True(browser.Evaluate("document.documentElement.scrollWidth <= innerWidth").GetBoolean());
    }

    /// <summary>In the first row, 35 minutes after now, when the one relay in sight is busy.</summary>
    private static void CheckWhy(Browser browser)
    {
        const string canvasTop = "document.getElementById('timeline').getBoundingClientRect().top";
        browser.Click("[data-span-s='3600']");
        browser.AwaitFrame();
        browser.Click(x: 910, y: browser.Evaluate(canvasTop).GetDouble() + 50);

        Assert.StartsWith("Imager 1 T0 has no link", browser.Text("#why"));
        Assert.Matches(
            @"Imager 1 → (Relay \d+): terminal 0 of \1 is taken by",
            browser.AwaitText("#why .answer li", ":")
        );
        browser.Click("#why button");
        Assert.Contains("gives up", browser.AwaitText("#why", "Forcing Imager 1 to Relay"));
        browser.Click("#why-close");
    }

    private static void CheckZoomAndPan(Browser browser)
    {
        browser.Click("[data-span-s='604800']");
        Assert.Equal(TimeSpan.FromDays(7), Shown(browser).Span);

        browser.TurnWheel(X, Y, deltaY: -10_000);
        Assert.Equal(TimeSpan.FromMinutes(1), Shown(browser).Span);

        browser.Focus("#timeline");
        browser.Press("-");
        var before = Shown(browser);
        Assert.Equal(TimeSpan.FromMinutes(2), before.Span);

        browser.Press("ArrowRight");
        var later = Shown(browser);
        browser.Drag(X, Y, X + 300, Y);
        Assert.True(later.Start > before.Start);
        Assert.True(Shown(browser).Start < before.Start);
    }

    private static void CheckFilterAndKeys(Browser browser)
    {
        // The accent is typed apart from its letter.
        browser.Fill("#filter", "ALMERI\u0301A");
        Assert.Equal("2 of 126", browser.Text("#row-count"));
        Assert.Equal(1, browser.Evaluate("document.querySelectorAll('#nodes tr').length").GetInt32());

        browser.Focus("#timeline");
        browser.Press("n");
        browser.Press("ArrowDown");
        Assert.Matches(@"(?s)→ Almería T0.*Locked since", browser.Text("#tooltip"));
        browser.Press("ArrowDown");
        Assert.Contains("Almería T1 has no link", browser.Text("#tooltip"));
        browser.Press("ArrowRight", withShift: true);
        browser.Press("Enter");
        Assert.Matches(@"(?s)→ Almería T1.*Added by a repair", browser.Text("#why"));

        // Of the sources, one is stale, and one has missed its links.
        browser.Fill("#filter", "source");
        browser.Click("#troubled");
        Assert.Equal("2 of 126", browser.Text("#row-count"));
    }

    private static void CheckEvents(Browser browser)
    {
        Assert.Contains("is in force from 20 Mar 06:00:00", browser.Text("#events"));
        browser.Fill("#severity", "high");

        string events = browser.AwaitText("#events:not(:has(tr + tr))", "has faulted");

        Assert.Contains("If the fault returns, inhibit the terminal.", events);
    }

    private static void CheckThemes(Browser browser)
    {
        const string corner = "document.getElementById('timeline').getContext('2d').getImageData(0, 0, 1, 1).data[0]";

        browser.Prefer("dark");
        browser.AwaitText("#theme", "Light");
        browser.AwaitFrame();
        Assert.InRange(browser.Evaluate(corner).GetInt32(), 0, 50);

        browser.Click("#theme");
        browser.AwaitFrame();
        Assert.InRange(browser.Evaluate(corner).GetInt32(), 200, 255);
    }

    /// <summary>The time that the timeline tells a screen reader that it shows.</summary>
    private static (DateTime Start, TimeSpan Span) Shown(Browser browser)
    {
        browser.AwaitFrame();
        string label = browser.Evaluate("document.getElementById('timeline').ariaLabel").GetString()!;
        var parts = Regex.Match(label, @", (\d+ \w+ )(\S+) to (\d+ \w+ )?(\S+) UTC$").Groups;
        var start = Parse(parts[1], parts[2]);
        return (start, Parse(parts[3].Success ? parts[3] : parts[1], parts[4]) - start);

        static DateTime Parse(Group day, Group clock) =>
            DateTime.Parse($"{day}2027 {clock}", CultureInfo.InvariantCulture);
    }
}
