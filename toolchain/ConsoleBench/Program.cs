using System.CommandLine;
using System.Text.Json;
using Fsw.ConsoleBench;
using Fsw.Ground;
using Fsw.OperatorConsole;
using Fsw.UserInput;

const int SecondsPerHour = 3600;
const double TailShare = 0.99;

var nodes = CommandLine.Number("--nodes", "How many nodes the fleet has", least: 8, most: 200, byDefault: 100);
var links = CommandLine.Number("--links", "How many links its plan has", least: 40, most: 20_000, byDefault: 10_000);
var hours = CommandLine.Number("--hours", "How long its plan is", least: 2, most: 168, byDefault: 168);
var frames = CommandLine.Number("--frames", "How many to time, of each move", least: 0, most: 3000, byDefault: 600);
var scale = CommandLine.Number("--scale", "Screen pixels to a CSS pixel", least: 1.0, most: 3.0, byDefault: 1.0);
var shots = new Option<string?>("--screenshots") { Description = "Also save pictures of the page in this folder" };
var root = new RootCommand("Times the console's timeline in headless Chromium, with a made-up fleet.")
{
    nodes,
    links,
    hours,
    frames,
    scale,
    shots,
};
root.SetAction(Run);
return CommandLine.Run("ConsoleBench", root, args);

void Run(ParseResult given)
{
    var plan = new MadeUpPlan(given.GetValue(nodes), given.GetValue(links), SecondsPerHour * given.GetValue(hours));
    using var server = new ConsoleServer(new MadeUpFleet(plan) { Ticks = true }, port: 0);
    using var browser = new Browser();
    browser.Open(server.Url);
    browser.AwaitText("#summary", "stale");
    if (given.GetValue(shots) is { } folder)
        Screenshots.Save(browser, Path.Combine(Directory.CreateDirectory(folder).FullName, $"{given.GetValue(nodes)}"));
    browser.Resize(1440, 900, given.GetValue(scale));
    if (given.GetValue(frames) > 0)
        TimeFrames(browser, given.GetValue(frames));
    if (browser.Errors.Count > 0)
        throw new InvalidDataException($"the page has failed: {browser.Errors[0]}");
}

static void TimeFrames(Browser browser, int frames)
{
    using var script = new StreamReader(typeof(Browser).Assembly.GetManifestResourceStream("frames.js")!);
    browser.AwaitFrame();
    var moves = browser.Evaluate($"({script.ReadToEnd()})({frames})");
    List<string[]> rows =
    [
        ["ms", "median", "99%", "longest"],
    ];
    foreach (var move in moves.EnumerateObject())
    {
        rows.Add([$"{move.Name}: drawing a frame", .. Spread(move.Value.GetProperty("drawsMs"))]);
        rows.Add([$"{move.Name}: between frames", .. Spread(move.Value.GetProperty("intervalsMs"))]);
    }

    Console.Write(TextTable.Of([.. rows]));
}

static string[] Spread(JsonElement times)
{
    double[] ms = [.. times.EnumerateArray().Select(time => time.GetDouble()).Order()];
    return [$"{ms[ms.Length / 2]:0.0}", $"{ms[(int)(TailShare * ms.Length)]:0.0}", $"{ms[^1]:0.0}"];
}

// ASP.NET Core, which the console uses, makes this class public unless it is declared.
internal sealed partial class Program;
