using Fsw.Scheduler.Packing;
using Fsw.Support;
using Fsw.Testbed.Processes;
using static Fsw.Release.Tests.Version1Files;

namespace Fsw.Release.Tests;

public sealed class FormatOptionTests : IDisposable
{
    private static readonly string[] Inputs = PackArguments["constrained"];

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void The_tool_and_the_daemon_give_the_same_links_in_each_format(int format)
    {
        string packed = Pack(format);

        Assert.Equal(format, PackedPlan.FormatOf(File.ReadAllBytes(packed)));
        string ground = Repository.Output("fsw", ["schedule", .. Inputs, "--format", $"{format}"]);
        Assert.Equal(ground, Repository.Output("fswd", "schedule", packed));
    }

    [Fact]
    public void Format_1_is_the_release_s() =>
        Assert.Equal(Bytes("plans/constrained.plan"), File.ReadAllBytes(Pack(1)));

    [Fact]
    public void The_daemon_prints_the_ground_s_links_for_a_profile_that_it_lacks_and_says_so()
    {
        string known = Pack(2);
        var plan = PackedPlan.Unpack(File.ReadAllBytes(known)).Plan;
        string unknown = _folder.PathOf("later.plan");
        File.WriteAllBytes(unknown, PackedPlan.Pack(plan with { SearchProfile = 999, Seed = 1234 }));

        var (exitCode, output, errors) = Repository.Run("fswd", "schedule", unknown);

        Assert.Equal((0, Repository.Output("fswd", "schedule", known)), (exitCode, output));
        Assert.Contains("names search profile 999", errors, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--format", "3")]
    [InlineData("--format", "2", "--algorithm", "greedy")]
    public void A_format_that_cannot_be_heeded_is_wrong_usage(params string[] options)
    {
        var (exitCode, _, errors) = Repository.Run("fsw", ["schedule", .. Inputs, .. options]);

        Assert.Equal(2, exitCode);
        Assert.Contains("--format", errors, StringComparison.Ordinal);
    }

    private string Pack(int format)
    {
        string packed = _folder.PathOf($"format-{format}.plan");
        Repository.Output("fsw", ["pack", .. Inputs, "--format", $"{format}", "-o", packed]);
        return packed;
    }
}
