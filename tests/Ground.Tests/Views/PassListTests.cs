using Fsw.Ground.ContactPlans;
using Fsw.Ground.Networks;
using Fsw.Ground.Planning;
using Fsw.Ground.Tests.Cli;
using Fsw.Ground.Views;
using Fsw.Scheduler.Plans;
using Fsw.Support;

namespace Fsw.Ground.Tests.Views;

/// <summary>A pass list that comes with orbits is held to them, and the operator is told what that costs.</summary>
public class PassListTests
{
    [FactNeeding("shared")]
    public void No_link_goes_through_the_Earth()
    {
        var result = WithEphemerides("04-through-earth", "network", "ephemerides");

        Assert.Equal(0, result.Figure("deliveredTbit"));
        Assert.DoesNotContain("1>5", result.Links.Select(SmallInput.Pair));
        AssertNote(result, "window 1 -> 5 [0, 1000) is left out", "the Earth is in the way");
    }

    [FactNeeding("shared")]
    public void No_link_goes_below_a_stations_horizon()
    {
        var result = WithEphemerides("04-below-horizon", "network", "below");

        Assert.Empty(result.Links);
        AssertNote(result, "window 1 -> 9", "the elevation at node 9 is -17°");
    }

    [FactNeeding("shared")]
    public void A_low_pass_is_flown_with_no_note()
    {
        var result = WithEphemerides("04-below-horizon", "network", "low");

        Assert.Equal(0.9288, result.Figure("deliveredTbit"), precision: 4);
        Assert.Empty(result.Notes);
    }

    [FactNeeding("shared")]
    public void A_window_beyond_a_gimbals_travel_is_named_with_the_limit()
    {
        var result = WithEphemerides("04-below-horizon", "mask", "low");

        Assert.Empty(result.Links);
        AssertNote(result, "window 1 -> 9 [0, 1000) cannot be used", "node 9", "is 10°", "limit is 20°");
    }

    [FactNeeding("shared")]
    public void Limits_that_need_orbits_are_said_to_be_unused_without_them()
    {
        var result = SmallInput.Scheduled("05-gimbal", "network");

        Assert.Equal(0.9508, result.Figure("deliveredTbit"), precision: 4);
        AssertNote(result, "node 9's travel and Sun keep-out", "unused without --ephemerides");
    }

    /// <summary>The reference has the space station over 20° at node 9001 from 09:45:12.63 to 09:48:45.98.</summary>
    [FactNeeding("shared")]
    public void A_pass_list_is_cut_to_the_masks_of_a_network_with_orbits()
    {
        const string Table = "from,to,start,end\n2001,9001,2025-10-04T09:40:00Z,2025-10-04T09:55:00Z\n";
        var network = NetworkReader.Read(Repository.Shared("sky/network.toml"));
        List<string> notes = [];

        var plan = new PlanInputs(ContactPlan.Parse(Table, "passes.csv"), network) { Note = notes.Add }.Build();

        var window = Assert.Single(plan.Windows);
        Assert.Equal((313, 525), (window.StartS, window.EndS));
        Assert.Contains(notes, note => note.Contains("loses 688 s", StringComparison.Ordinal));
    }

    [Fact]
    public void Only_the_hidden_part_of_a_window_goes_on_the_clock_of_the_end_that_cannot_see()
    {
        var window = SamplePlans.Window(1, 9, 0, 1000, rangeS: 100) with { RateMbps = 7 };
        var plan = SamplePlans.Of([SamplePlans.Source(1), SamplePlans.Station(9)], window);
        var view = new View((9, 1), ShiftS: 100, StepS: 10, timeS => timeS is >= 404 and <= 555 ? "a hill" : null);
        List<string> notes = [];

        Window[] parts = [.. ClearWindows.Of(plan, _ => [view], notes.Add).Windows];

        Assert.Equal([window with { EndS = 303 }, window with { StartS = 456 }], parts);
        Assert.Contains("loses 153 s: by the orbits, a hill", Assert.Single(notes), StringComparison.Ordinal);
    }

    private static SmallInput WithEphemerides(string folder, string network, string ephemerides) =>
        SmallInput.Scheduled(
            folder,
            network,
            "--ephemerides",
            Repository.Shared($"inputs/{folder}/{ephemerides}.toml")
        );

    private static void AssertNote(SmallInput result, params string[] parts) =>
        Assert.Contains(result.Notes, note => parts.All(part => note.Contains(part, StringComparison.Ordinal)));
}
