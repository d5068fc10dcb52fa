using System.Text.Json.Nodes;
using Fsw.Scheduler.Packing;
using Fsw.Support;
using Fsw.Testbed.Processes;

namespace Fsw.Ground.Tests.Cli;

public sealed class HandedUpScheduleTests : IDisposable
{
    // What the referee gives the input's better.json, and what the release's search delivers.
    private const double RightTbit = 0.3066;
    private const double ReleasedTbit = 0.1608;
    private const double RoundingTbit = 5e-5;

    private static readonly string[] Inputs =
    [
        Repository.Shared("inputs/06-wait/plan.csv"),
        "--network",
        Repository.Shared("inputs/06-wait/network.toml"),
    ];

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [TheoryNeeding("shared")]
    [InlineData(1)]
    [InlineData(2, "--format", "2")]
    public void A_short_limit_on_waiting_leaves_room_for_downlinks_on_the_ground_and_on_board(
        int format,
        params string[] options
    )
    {
        string packed = _folder.PathOf("packed.plan");

        string ground = Repository.Output("fsw", ["schedule", .. Inputs, .. options]);
        Repository.Output("fsw", ["pack", .. Inputs, .. options, "-o", packed]);

        var schedule = JsonNode.Parse(ground)!;
        Assert.InRange((double)schedule["deliveredTbit"]!, RightTbit - RoundingTbit, double.MaxValue);
        Assert.Empty(schedule["shortfalls"]!.AsArray());
        Assert.Equal(format, PackedPlan.FormatOf(File.ReadAllBytes(packed)));
        Assert.Equal(ground, Repository.Output("fswd", "schedule", packed));
    }

    [FactNeeding("shared")]
    public void Format_1_keeps_to_its_own_search_if_it_is_asked_for()
    {
        string ground = Repository.Output("fsw", ["schedule", .. Inputs, "--format", "1"]);

        Assert.Equal(ReleasedTbit, (double)JsonNode.Parse(ground)!["deliveredTbit"]!, RoundingTbit);
    }
}
