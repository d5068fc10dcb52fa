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
}
