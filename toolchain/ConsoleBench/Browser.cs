using System.Diagnostics;
using System.Text.Json;
using Fsw.Testbed.Processes;

namespace Fsw.ConsoleBench;

/// <summary>A headless Chromium with one tab, which is worked with a pointer and keys, as a person would.</summary>
internal sealed class Browser : IDisposable
{
    private const string Listening = "DevTools listening on ";
    private const int PollMs = 50;
    private const int ShiftModifier = 8;
    private const double StartPatienceS = 120;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(90);

    private static readonly string[] Flags =
    [
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--no-proxy-server",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
        "--remote-debugging-port=0",
    ];

    private readonly ScratchFolder _profile = new();
    private readonly ChildProcess _chromium;
    private readonly DevTools _tools;

    public Browser()
    {
        // Chromium will not start as root with its sandbox.
        string[] asRoot = Environment.IsPrivilegedProcess ? ["--no-sandbox"] : [];
        _chromium = new(["chromium", .. Flags, .. asRoot, $"--user-data-dir={_profile.Path}", "about:blank"]);
        string line = _chromium.AwaitErrorLine(Listening, StartPatienceS);
        _tools = new(new Uri(line[Listening.Length..])) { EventReceived = NoteErrors };
        _tools.Call("Runtime.enable");
        _tools.Call("Log.enable");
        _tools.Call("Emulation.setFocusEmulationEnabled", new { enabled = true });

        // A time that was shown in the browser's own zone would then be wrong by hours and minutes.
        _tools.Call("Emulation.setTimezoneOverride", new { timezoneId = "Asia/Kathmandu" });
        Resize(1366, 768);
    }

    /// <summary>What the page has thrown, and what its content security policy has blocked.</summary>
    public List<string> Errors { get; } = [];

    public void Open(string url) => _tools.Call("Page.navigate", new { url });

    public void Resize(int width, int height, double scale = 1)
    {
        var metrics = new
        {
            width,
            height,
            deviceScaleFactor = scale,
            mobile = false,
        };
        _tools.Call("Emulation.setDeviceMetricsOverride", metrics);
    }

    /// <param name="scheme">"light" or "dark".</param>
    public void Prefer(string scheme)
    {
        object[] features = [new { name = "prefers-color-scheme", value = scheme }];
        _tools.Call("Emulation.setEmulatedMedia", new { features });
    }

    /// <summary>The value of some JavaScript. A promise is awaited.</summary>
    public JsonElement Evaluate(string expression)
    {
        var outcome = _tools.Call(
            "Runtime.evaluate",
            new
            {
                expression,
                returnByValue = true,
                awaitPromise = true,
            }
        );
        if (outcome.TryGetProperty("exceptionDetails", out var thrown))
            throw new InvalidOperationException($"{expression} has thrown {thrown}");
        return outcome.GetProperty("result").TryGetProperty("value", out var value) ? value : default;
    }

    /// <summary>The text that a person can see in an element, or none if there is no such element.</summary>
    public string Text(string selector) =>
        Evaluate($"(found => found?.checkVisibility() ? found.innerText : '')({Find(selector)})").GetString()!;

    /// <summary>Gives the element's whole text once it holds some.</summary>
    /// <param name="meanwhile">Is done between looks, in place of a pause.</param>
    public string AwaitText(string selector, string wanted, Action? meanwhile = null)
    {
        var waited = Stopwatch.StartNew();
        while (waited.Elapsed < Patience)
        {
            string text = Text(selector);
            if (text.Contains(wanted, StringComparison.Ordinal))
                return text;
            if (meanwhile is null)
                Thread.Sleep(PollMs);
            else
                meanwhile();
        }

        string errors = string.Join('\n', Errors);
        throw new TimeoutException($"{selector} never showed \"{wanted}\". The page:\n{Text("body")}\n{errors}");
    }

    public void Click(string selector)
    {
        var box = Evaluate($"{Find(selector)}.getBoundingClientRect().toJSON()");
        double Side(string name) => box.GetProperty(name).GetDouble();
        Click((Side("left") + Side("right")) / 2, (Side("top") + Side("bottom")) / 2);
    }

    public void Click(double x, double y) => Drag(x, y, x, y);

    public void Drag(double x, double y, double toX, double toY)
    {
        MoveTo(x, y);
        Mouse("mousePressed", x, y);
        Mouse("mouseMoved", toX, toY);
        Mouse("mouseReleased", toX, toY);
    }

    public void MoveTo(double x, double y) =>
        _tools.Call(
            "Input.dispatchMouseEvent",
            new
            {
                type = "mouseMoved",
                x,
                y,
            }
        );

    public void TurnWheel(double x, double y, double deltaY) =>
        _tools.Call(
            "Input.dispatchMouseEvent",
            new
            {
                type = "mouseWheel",
                x,
                y,
                deltaX = 0,
                deltaY,
            }
        );

    /// <param name="key">As KeyboardEvent.key names it.</param>
    public void Press(string key, bool withShift = false)
    {
        int modifiers = withShift ? ShiftModifier : 0;
        string text = key == "Enter" ? "\r" : "";
        _tools.Call(
            "Input.dispatchKeyEvent",
            new
            {
                type = "keyDown",
                key,
                text,
                modifiers,
            }
        );
        _tools.Call(
            "Input.dispatchKeyEvent",
            new
            {
                type = "keyUp",
                key,
                modifiers,
            }
        );
    }

    public void Focus(string selector) => Evaluate($"{Find(selector)}.focus()");

    /// <summary>Sets a field, or chooses from a list.</summary>
    public void Fill(string selector, string value)
    {
        Evaluate($"{Find(selector)}.value = {JsonSerializer.Serialize(value)}");
        Evaluate($"['input', 'change'].forEach(type => {Find(selector)}.dispatchEvent(new Event(type)))");
    }

    /// <summary>Returns once what has been done so far is drawn.</summary>
    public void AwaitFrame() =>
        Evaluate("new Promise(drawn => requestAnimationFrame(() => requestAnimationFrame(drawn)))");

    public void SaveScreenshot(string path)
    {
        AwaitFrame();
        File.WriteAllBytes(path, _tools.Call("Page.captureScreenshot").GetProperty("data").GetBytesFromBase64());
    }

    public void Dispose()
    {
        _tools.Dispose();

        // If it were killed, its helper processes would go on writing to the profile.
        _chromium.AskToStop();
        _chromium.Finish(Patience);
        _chromium.Dispose();
        _profile.Dispose();
    }

    private static string Find(string selector) => $"document.querySelector({JsonSerializer.Serialize(selector)})";

    private void Mouse(string type, double x, double y) =>
        _tools.Call(
            "Input.dispatchMouseEvent",
            new
            {
                type,
                x,
                y,
                button = "left",
                clickCount = 1,
            }
        );

    private void NoteErrors(string method, JsonElement parameters)
    {
        bool IsBlocked() => parameters.GetProperty("entry").GetProperty("source").GetString() == "security";
        if (method == "Runtime.exceptionThrown" || (method == "Log.entryAdded" && IsBlocked()))
            Errors.Add($"{parameters}");
    }
}
