using System.Net;
using System.Text.Json;
using System.Text.RegularExpressions;
using Fsw.Ground.Reporting;
using Fsw.Ground.Tests.Metrics;
using Fsw.Support;
using Fsw.Testbed.Processes;

namespace Fsw.Ground.Tests.Reporting;

public sealed partial class HtmlReportTests : IDisposable
{
    private const string Hostile =
        "</title></svg>\"'><img src=x onerror=alert(1)><script>document.body.remove()</script>&amp;";

    // The report allows no script, so a page around it reads what the browser has drawn.
    private const string Probe = """
        <pre id="seen"></pre>
        <iframe width="1300" height="2000" src="report.html" onload="look(this.contentWindow)"></iframe>
        <script>function look(view) {
          const all = (selector, root = view.document) => [...root.querySelectorAll(selector)];
          const texts = selector => all(selector).map(element => element.textContent);
          const relay = all('details[open] .row').find(row => row.textContent.startsWith('relay 5'));
          const track = relay.querySelector('svg').getBoundingClientRect();
          const seconds = x => Math.round(2000 * (x - track.left) / track.width);
          const seen = {
            charts: all('.metric').map(figure => `${figure.firstChild.textContent}: ${all('circle', figure).length}`),
            rows: texts('details[open] .row > span'),
            phases: all('path', relay)
              .map(path => [path.getAttribute('class'), path.getBoundingClientRect()])
              .map(([name, box]) => `${name} ${seconds(box.left)}-${seconds(box.right)}`),
            colours: [...new Set(all('path', relay).map(path => view.getComputedStyle(path).stroke))],
            buffers: texts('details[open] .buffers polyline'),
            shares: all('details[open] .shares rect').map(bar => `${bar.getAttribute('class')} ${bar.textContent}`),
            cells: texts('#plan0 tbody tr:first-child td'),
            plans: texts('nav a'),
            outside: all('script, img, link, iframe, object, [src], [href]:not([href^="#"])')
              .map(element => element.tagName),
          };
          view.document.querySelector('input').click();
          seen.zoomed = [String(relay.querySelector('svg').getBoundingClientRect().width > 10 * track.width)];
          document.getElementById('seen').textContent = JSON.stringify(seen);
        }</script>
        """;

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [FactNeeding("chromium")]
    public void A_browser_draws_the_metrics_timelines_buffers_and_shares_and_keeps_names_as_text()
    {
        string report = HtmlReport.Of([SampleTrials.Relayed(Hostile, Hostile), SampleTrials.Relayed("second")]);
        var seen = Open(report);
        Assert.Equal(
            [
                "Network capacity (Tbit): 4",
                "Capacity per source (Tbit): 4",
                "Duty cycle (%): 4",
                "Run time (s): 4",
                "Mean inter-contact delay (s): 4",
                "Jain's index: 4",
            ],
            seen["charts"]
        );
        Assert.Equal(["ground 9", "relay 5", "source 1", $"source {Hostile}", "hours"], seen["rows"]);
        Assert.Equal(["data 100-1100", "acquisition 0-1065", "slew 1000-1045"], seen["phases"]);
        Assert.Equal(3, seen["colours"].Length);
        Assert.Equal(["true"], seen["zoomed"]);
        Assert.Equal(["5: peak 0.045 Tbit"], seen["buffers"]);
        Assert.Equal(["served 1: 1.5, 900 s", $"lacking {Hostile}: 0.5, 300 s"], seen["shares"]);
        Assert.Equal(["0.050", "0.050", "0.070"], seen["cells"][..3]);
        Assert.Equal([Hostile, "second"], seen["plans"]);
        Assert.Empty(seen["outside"]);
        Assert.DoesNotMatch(@"url\(|@import|://|NaN|Infinity", report);
    }

    [Fact]
    public void A_slew_in_idle_time_shows_from_the_end_of_the_link_before()
    {
        // The station is free at 400 s, turns a right angle in 45 s, and later waits as long for the relay.
        string row = HtmlReport
            .Of([SampleTrials.Relayed()])
            .Split('\n')
            .First(line => line.Contains(">ground 9<", StringComparison.Ordinal));
        Assert.Contains("""<path class="slew" d="M400 .5H445M1000 .5H1045">""", row, StringComparison.Ordinal);
    }

    [Fact]
    public void A_traffic_plan_has_charts_of_its_own_with_room_for_a_negative_value()
    {
        string report = HtmlReport.Of([SampleTrials.WithTraffic()]);
        string chart = report.Split("<figure").Single(figure => figure.Contains("<figcaption>Value (Tbit)"));
        Assert.Contains("""<polyline class="tight" """, chart, StringComparison.Ordinal);
        Assert.Contains(">-0.01</text>", chart, StringComparison.Ordinal);
        Assert.Contains("<figcaption>Bursts on time", report, StringComparison.Ordinal);
        Assert.DoesNotMatch("Capacity|NaN|Infinity", report);
    }

    [GeneratedRegex("""<pre id="seen">(.+?)</pre>""")]
    private static partial Regex Seen();

    private Dictionary<string, string[]> Open(string report)
    {
        _folder.Write("report.html", report);
        var (_, page, errors) = ChildProcess.Run(
            "chromium",
            "--headless",
            "--no-sandbox",
            "--disable-gpu",
            "--disable-background-networking",
            "--disable-component-update",
            "--no-first-run",
            "--host-resolver-rules=MAP * ~NOTFOUND",
            "--allow-file-access-from-files",
            $"--user-data-dir={_folder.PathOf("profile")}",
            "--dump-dom",
            _folder.Write("probe.html", Probe)
        );
        Assert.True(Seen().IsMatch(page), errors + page);
        return JsonSerializer.Deserialize<Dictionary<string, string[]>>(
            WebUtility.HtmlDecode(Seen().Match(page).Groups[1].Value)
        )!;
    }
}
