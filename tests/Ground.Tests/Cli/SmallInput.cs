using System.Text.Json;
using Fsw.Support;

namespace Fsw.Ground.Tests.Cli;

/// <summary>What fsw schedule prints for one of the small shared inputs.</summary>
internal sealed record SmallInput(JsonElement Schedule, string[] Notes)
{
    public JsonElement[] Links => [.. Schedule.GetProperty("links").EnumerateArray()];

    public static SmallInput Scheduled(string folder, string network, params string[] options)
    {
        string planPath = Repository.Shared($"inputs/{folder}/plan.csv");
        string networkPath = Repository.Shared($"inputs/{folder}/{network}.toml");
        var (exitCode, output, errors) = Repository.Run(
            "fsw",
            ["schedule", planPath, "--network", networkPath, .. options]
        );
        Assert.True(exitCode == 0, errors);
        return new(JsonElement.Parse(output), errors.Split('\n', StringSplitOptions.RemoveEmptyEntries));
    }

    public static int LengthS(JsonElement link) =>
        link.GetProperty("end").GetInt32() - link.GetProperty("start").GetInt32();

    public static string Pair(JsonElement link) => $"{link.GetProperty("tx")}>{link.GetProperty("rx")}";

    public double Figure(string key) => Schedule.GetProperty(key).GetDouble();
}
