using System.Net;
using Fsw.ConsoleBench;
using Fsw.Support;
using static Fsw.OperatorConsole.Tests.FlyingFleet;

namespace Fsw.OperatorConsole.Tests;

/// <summary>The real program, in front of real daemons.</summary>
public sealed class FlightTests : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private readonly FlyingFleet _fleet = new();

    public void Dispose() => _fleet.Dispose();

    [FactNeeding("chromium")]
    public void An_operator_sees_a_link_lock_announces_an_outage_and_sees_the_repair()
    {
        _fleet.Launch();
        string url = _fleet.StartConsole();
        using var browser = new Browser();
        browser.Open(url);
        browser.AwaitText("#summary", "4 nodes live");
        Assert.Equal(url.Split('#')[0], browser.Evaluate("location.href").GetString());

        SeeTheLock(browser);
        AnnounceTheOutage(browser);
        SeeTheRepair(browser);
        MakeSafeAndUndo(browser);
        CheckThatNamesAreText(browser, url);
        RestartTheConsoleAlone(browser, url);
        Assert.Empty(browser.Errors);
    }

    [Fact]
    public void Requests_without_the_token_or_from_another_origin_or_host_name_change_nothing()
    {
        _fleet.Launch();
        using var caller = new Caller(_fleet.StartConsole());
        AwaitText(caller, "/api/links", "\"terminal\":1");
        string node = $"{Relay}";
        object[] forms =
        [
            new
            {
                kind = "outage",
                node,
                terminal = "1",
                end = $"{SamplePlans.Epoch.PlusSeconds(5000)}",
            },
            new
            {
                kind = "inhibit",
                node,
                terminal = "1",
                setting = "yes",
            },
            new
            {
                kind = "safe",
                node,
                setting = "yes",
            },
        ];
        object[] tickets = [.. forms.Select(caller.Ticket)];
        string otherHost = $"other.test:{caller.Port}";
        (HttpStatusCode Status, (string, string?)[] Headers)[] strangers =
        [
            (HttpStatusCode.Unauthorized, [("Authorization", null)]),
            (HttpStatusCode.Unauthorized, [("Authorization", $"Bearer {caller.Token[..^1]}")]),
            (HttpStatusCode.Unauthorized, [("Authorization", $"Bearer {caller.Token[..^1]}x")]),
            (HttpStatusCode.Forbidden, [("Origin", "http://other.test")]),
            (HttpStatusCode.Forbidden, [("Origin", "http://127.0.0.1:1")]),
            (HttpStatusCode.Forbidden, [("Origin", "null")]),
            (HttpStatusCode.Forbidden, [("Host", otherHost), ("Origin", $"http://{otherHost}")]),
            (HttpStatusCode.Forbidden, [("Host", otherHost), ("Origin", null)]),
        ];

        foreach (var (status, headers) in strangers)
            Assert.All(tickets, ticket => Assert.Equal(status, caller.Send("/api/send", ticket, headers).StatusCode));

        Assert.Equal(("no", "no no", 0), _fleet.StateOf(Relay));
        Assert.Empty(caller.Json("/api/log").GetProperty("commands").EnumerateArray());

        // The same requests work from the console's own page.
        foreach (object ticket in tickets)
            caller.Text("/api/send", ticket);
        Assert.True(SpinWait.SpinUntil(() => _fleet.StateOf(Relay) is ("yes", "no yes", > 0), Patience));
    }

    private static void AwaitText(Caller caller, string path, string wanted) =>
        Assert.True(SpinWait.SpinUntil(() => caller.Text(path).Contains(wanted, StringComparison.Ordinal), Patience));

    private static string RowOf(long node) => $"#nodes [data-node='{node}']";

    /// <summary>Selects now on a node's first terminal by the keys, and then steps on by some links and gaps.</summary>
    private static void Select(Browser browser, string name, int steps)
    {
        browser.Fill("#filter", name);
        browser.Focus("#timeline");
        browser.Press("Escape");
        browser.Press("ArrowDown");
        for (int step = 0; step < steps; step++)
            browser.Press("ArrowRight", withShift: true);
    }

    private static void Review(Browser browser, string kind, params (string Name, string Value)[] fields)
    {
        browser.Click($"[data-command={kind}]");
        foreach (var (name, value) in fields)
            browser.Fill($"[name={name}]", value);
        browser.Click("#command-form .primary");
        browser.AwaitText("#confirm-command", "=");
    }

    private static void Confirm(Browser browser, string command)
    {
        Assert.Equal(command, browser.Text("#confirm-command"));
        browser.Click("#confirm-send");
        browser.AwaitText("#confirm-outcome", "Completed");
        browser.Click("#confirm-close");
    }

    private void SeeTheLock(Browser browser)
    {
        Assert.DoesNotContain("tracking", browser.Text("#nodes"));
        _fleet.FlyTo(200);
        browser.AwaitText(RowOf(Imager), "T0 tracking · <script>", _fleet.FlyASecond);
        browser.AwaitText("#tooltip", "Locked since", () => Select(browser, "=1+1", steps: 0));
        Assert.StartsWith("=1+1 T0 → <script> T0", browser.Text("#tooltip"));
    }

    private void AnnounceTheOutage(Browser browser)
    {
        var end = SamplePlans.Epoch.PlusSeconds(7000);
        Review(browser, "outage", ("node", $"{Hilltop}"), ("end", $"{end}"));
        Assert.StartsWith("node 9 (Hilltop) at 127.0.0.1:", browser.Text("#confirm-to"));
        Assert.Contains("holds 1 link.", browser.Text("#confirm-effect"));
        Assert.Equal(0, _fleet.StateOf(Hilltop).Outages);

        Confirm(browser, $"announce_outage node=9 terminal=255 start=now end={end}");

        Assert.Equal(1, _fleet.StateOf(Hilltop).Outages);
    }

    private void SeeTheRepair(Browser browser)
    {
        // The link is shown only when both its ends have it, so the clock must run until then.
        browser.AwaitText("#tooltip", "Added by a repair", FlyAndLook);
        Assert.Matches("^<script> T. → <img src=x onerror=alert", browser.Text("#tooltip"));
        browser.AwaitText("#events", "add by ");
        browser.AwaitText("#tooltip", "Cut by a repair", () => Select(browser, "Hilltop", steps: 1));
        browser.AwaitText("#tooltip", "Outage (announced)", () => Select(browser, "Hilltop", steps: 1));

        browser.Press("Enter");
        browser.AwaitText("#why .answer", "outage");
        browser.Fill("#filter", "");

        void FlyAndLook()
        {
            _fleet.FlyASecond();
            Select(browser, "<img", steps: 1);
        }
    }

    private void MakeSafeAndUndo(Browser browser)
    {
        Review(browser, "safe", ("node", $"{Imager}"));
        browser.Click("#confirm-close");

        foreach (string setting in (string[])["yes", "no"])
        {
            Review(browser, "inhibit", ("node", $"{Relay}"), ("terminal", "1"));
            Confirm(browser, $"inhibit_terminal terminal=1 inhibited={setting}");
            Review(browser, "safe", ("node", $"{Relay}"));
            Confirm(browser, $"set_safe_mode safe={setting}");
            var state = _fleet.StateOf(Relay);
            Assert.Equal((setting, $"no {setting}"), (state.SafeMode, state.Inhibited));
            if (setting == "yes")
                Assert.Contains("T1 inhibited", browser.AwaitText(RowOf(Relay), "safe mode"));
        }

        // That one was cancelled.
        Assert.Equal("no", _fleet.StateOf(Imager).SafeMode);
    }

    private static void CheckThatNamesAreText(Browser browser, string url)
    {
        Assert.StartsWith("=1+1", browser.Text(RowOf(Imager)));
        Assert.StartsWith("<script>", browser.Text(RowOf(Relay)));
        Assert.Equal(0, browser.Evaluate("document.querySelectorAll('body script, body img').length").GetInt32());

        using var caller = new Caller(url);
        string events = caller.Text("/api/events.csv");
        Assert.Contains(",1,'=1+1,", events);
        Assert.DoesNotMatch("(?m)(^|,)\"?=", events);
        Assert.Contains(",5,<script>,set_safe_mode safe=yes,completed,", caller.Text("/api/commands.csv"));
    }

    /// <summary>The relay dies first, so what the new console shows of it can only have come from the disk.</summary>
    private void RestartTheConsoleAlone(Browser browser, string oldUrl)
    {
        browser.AwaitText("#events", "terminal 1 inhibited: yes");
        _fleet.Kill(Relay);
        browser.AwaitText($"{RowOf(Relay)}.stale", " ago");

        Assert.Equal(0, _fleet.StopConsole());
        browser.AwaitText(".offline #banner", "All that is shown is stale");
        Assert.DoesNotContain("live", browser.Text("#nodes"));
        Assert.True(browser.Evaluate("document.querySelector('[data-command=safe]').disabled").GetBoolean());

        string url = _fleet.StartConsole();
        Assert.NotEqual(oldUrl.Split('#')[1], url.Split('#')[1]);
        browser.Open("about:blank");
        browser.Open(url.Split('#')[0] + "#token=0");
        browser.AwaitText("#banner", "lacks the console's token");
        Assert.Empty(browser.Text("#nodes"));
        browser.Open(url);
        browser.AwaitText("#events", "terminal 1 inhibited: yes");
        browser.Click("#commands-tab");
        Assert.Equal(5, browser.AwaitText("#commands", "announce_outage").Split("completed").Length - 1);
    }
}
