using System.Diagnostics;
using Fsw.Scheduler.Profiles;
using Fsw.Scheduler.Search;
using static Fsw.Support.SamplePlans;

namespace Fsw.FswScheduler.Tests.Search;

/// <summary>Each makes a mistake that the editor never should, and expects an invariant to catch it.</summary>
public class TimelinesTests
{
    private static readonly (int EarliestS, int LatestS) WholeWindow = (0, 1000);

    private readonly Timelines _timelines = new Workspace(
        new(Of([Source(1), Station(9)], Window(1, 9, 0, 1000))),
        SearchProfiles.First,
        scope: null
    ).Timelines;

    [Fact]
    public void A_terminal_cannot_be_committed_to_two_links()
    {
        Add(100, 300);
        Add(299, 500);

        AssertBreaks(_timelines.Commit, "a terminal holds two links");
    }

    [Fact]
    public void A_link_cannot_be_committed_beyond_its_window()
    {
        _timelines.Resize(Add(100, 300), 100, 1001);

        AssertBreaks(_timelines.Commit, "out of its reach");
    }

    [Fact]
    public void A_kept_link_cannot_be_removed()
    {
        int link = Add(100, 300);
        _timelines.Touch(link).IsKept = true;

        AssertBreaks(() => _timelines.Remove(link), "a kept link is removed");
    }

    private static void AssertBreaks(Action act, string breach) =>
        Assert.Contains(breach, Assert.Throws<UnreachableException>(act).Message, StringComparison.Ordinal);

    private int Add(int startS, int endS) =>
        _timelines.Add(new(TxTerminal: 0, RxTerminal: 1, Window: 0, startS, endS), WholeWindow);
}
