using Fsw.Support;
using Fsw.Testbed.Flights;
using Fsw.Testbed.Processes;
using static Fsw.Support.SamplePlans;

namespace Fsw.Testbed.Tests.Flights;

public class FaultFileTests
{
    [Theory]
    [InlineData("", "f.toml:1: no [[faults]] table")]
    [InlineData("[[faults]]\nkind = 'cloud'\nnode = 7\nstart = 0\nend = 9", "f.toml:3: node 7 is not in the scenario")]
    [InlineData(
        "[[faults]]\nkind = 'silence'\nnode = 5\nterminal = 1\nstart = 0\nend = 9",
        "f.toml:4: silence is of a whole node"
    )]
    public void A_file_that_would_not_break_what_it_says_is_refused(string text, string cause)
    {
        using var folder = new ScratchFolder();
        string path = folder.Write("f.toml", text);
        var plan = Of([Relay(5), Station(9)], Window(5, 9, 0, 100));
        Refusal.Says(() => Fault.Read(path, new(plan)), cause);
    }

    [Fact]
    public void A_fault_may_have_a_name_and_dates()
    {
        using var folder = new ScratchFolder();
        string times = $"start = {Epoch.PlusSeconds(10)}\nend = '{Epoch.PlusSeconds(50)}'\nannounced = {Epoch}";
        string path = folder.Write("f.toml", $"[[faults]]\nkind = 'cloud'\nnode = 'hilltop'\n{times}");
        var plan = Of([Relay(5), Station(9)], Window(5, 9, 0, 100)) with { Epoch = Epoch };

        var fault = Assert.Single(FaultFile.Read(path, new(plan), new([("Hilltop", 9)])));

        Assert.Equal(new(FaultKind.Cloud, new(9, null, 10, 50), AnnouncedS: 0), fault);
    }
}
