namespace Fsw.ConsoleBench;

/// <summary>Pictures of the page at two laptops' sizes, in both themes, for a person to look over.</summary>
internal static class Screenshots
{
    public static void Save(Browser browser, string pathStart)
    {
        browser.Resize(1366, 768);
        browser.Prefer("light");
        browser.SaveScreenshot($"{pathStart}-nodes-1366x768-light.png");

        browser.Resize(1440, 900);
        browser.Prefer("dark");
        browser.AwaitFrame();
        browser.Focus("#timeline");
        browser.Press("ArrowDown");
        browser.AwaitText("#tooltip", "has no link", () => browser.Press("ArrowRight", withShift: true));
        browser.Press("Enter");
        browser.AwaitText("#why .answer:not(:has(.muted))", " ");
        if (browser.Text("#why button").Length > 0)
        {
            browser.Click("#why button");
            browser.AwaitText("#why .answer h3", "cost");
        }

        browser.SaveScreenshot($"{pathStart}-nodes-1440x900-dark.png");

        browser.Resize(1366, 768);
        browser.AwaitFrame();
        browser.Click("[data-command=outage]");
        browser.Click("#command-form .primary");
        browser.AwaitText("#confirm-command", "announce_outage");
        browser.SaveScreenshot($"{pathStart}-nodes-1366x768-dark.png");
        browser.Click("#confirm-close");

        browser.Resize(1440, 900);
        browser.Prefer("light");
        browser.AwaitFrame();
        browser.Click("#why-close");
        browser.Click("[data-span-s='3600']");
        browser.Click("#zoom-out");
        browser.Click("#troubled");
        browser.Click("#commands-tab");
        browser.SaveScreenshot($"{pathStart}-nodes-1440x900-light.png");
        browser.Click("#troubled");
        browser.Click("#events-tab");
    }
}
