using Fsw.Ground.Explaining;
using Fsw.Ground.Networks;
using Fsw.Ground.Tests.Networks;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;

namespace Fsw.Ground.Tests.Explaining;

/// <summary>Figures that are worked out by hand. A search takes 49.2 s, and a slew of 180° takes 90 s.</summary>
public class ExplainerTests
{
    private const double ToleranceTbit = 1e-4;

    private static readonly NodeNames Names = new([("Alba", 1), ("Bora", 2)]);

    [Fact]
    public void A_link_s_account_has_its_slew_its_search_its_load_and_its_worth()
    {
        var explainer = Explain(
            "1,8,0,500,1000,1\n2,8,500,1000,1000,1\n",
            TwoFiles.Traffic,
            [Of(1, 8, 0, 500), Of(2, 8, 500, 1000)]
        );

        var account = explainer.AtTerminal(new(8, 0), 700).Account!;

        Assert.Equal(90, account.SlewS, 0.1);
        Assert.Equal(49.2, account.SearchS, 0.1);
        Assert.Equal(0.3608, account.CarriedTbit, ToleranceTbit);
        Assert.Equal(0.3608, account.LossTbit, ToleranceTbit);
    }

    [Theory]
    [InlineData(TwoFiles.Nodes)]
    [InlineData(TwoFiles.Traffic)]
    public void A_relay_s_downlink_carries_only_what_the_relay_has_got(string network)
    {
        var explainer = Explain(
            "1,5,0,300,1000,1\n5,8,500,2000,1000,1\n",
            network,
            [Of(1, 5, 0, 300), Of(5, 8, 500, 2000)]
        );

        Assert.Equal(0.2508, explainer.AtPair(5, 8, 1500).Account!.CarriedTbit, ToleranceTbit);
    }

    [Fact]
    public void A_link_that_an_announced_outage_takes_is_a_gap_with_that_cause()
    {
        var explainer = Explain(
            "1,8,0,1000,1000,1\n",
            TwoFiles.Traffic,
            [Of(1, 8, 0, 1000)],
            new Outage(8, null, 300, 600)
        );

        var gap = explainer.AtTerminal(new(1, 0), 400);

        var cause = Assert.Single(gap.Causes);
        Assert.Equal((CauseKind.Outage, 300, 600, 8), (cause.Kind, cause.StartS, cause.EndS, cause.Node));
        Assert.Empty(gap.Pins);
    }

    [Fact]
    public void A_receiver_s_outage_counts_a_light_time_earlier_at_the_sender()
    {
        var plan = TwoFiles.Build("from,to,start_s,end_s,rate_mbps,owlt\n1,8,0,1000,1000,200\n", TwoFiles.Traffic).Plan;
        var schedule = new Schedule(new(plan with { Outages = [new(8, null, 700, 1300)] }), [Of(1, 8, 0, 500)]);

        var cause = Assert.Single(new Explainer(schedule, Names).OfPair(1, 8).Causes);

        Assert.Equal((CauseKind.Outage, 500, 1000), (cause.Kind, cause.StartS, cause.EndS));
    }

    [Fact]
    public void Forcing_a_slow_link_costs_what_the_fast_one_would_have_carried_more()
    {
        var explainer = Explain("1,8,0,1000,1000,1\n2,8,0,1000,100,1\n", TwoFiles.Traffic, [Of(1, 8, 0, 1000)]);

        var answer = explainer.OfNode(2);
        var forcing = explainer.Force(answer.Pins, Explainer.Solve);

        Assert.Contains(
            "taken by the link from Alba to node 8",
            Assert.Single(answer.Causes).Text,
            StringComparison.Ordinal
        );
        Assert.Equal([Of(2, 8, 0, 1000)], answer.Pins);
        Assert.Equal(0.9508 - 0.0951, forcing.InPlaceCostTbit, ToleranceTbit);
        Assert.Equal(0.9508 - 0.0951, forcing.SolvedCostTbit!.Value, ToleranceTbit);
        Assert.Equal(Of(1, 8, 0, 1000), Assert.Single(forcing.GivesWay).Link);
    }

    [Fact]
    public void Forcing_a_better_link_is_said_to_gain()
    {
        var explainer = Explain("1,8,0,1000,1000,1\n2,8,0,1000,100,1\n", TwoFiles.Traffic, [Of(2, 8, 0, 1000)]);

        var forcing = explainer.Force(explainer.OfNode(1).Pins);

        Assert.Equal(0.0951 - 0.9508, forcing.InPlaceCostTbit, ToleranceTbit);
        Assert.Contains("gains 855.7 Gbit", forcing.Sentences[0], StringComparison.Ordinal);
    }

    [Fact]
    public void A_deadline_is_refuted_with_what_the_windows_can_carry()
    {
        const string Burst = "[[bursts]]\nnode = 1\nat = 0\ndue = 300\ngbit = 400\n";
        var explainer = Explain("1,8,0,1000,1000,1\n", TwoFiles.Traffic + Burst, [Of(1, 8, 0, 1000)]);

        var cause = Assert.Single(Assert.Single(explainer.Survey()).Causes);

        Assert.Equal(CauseKind.Deadline, cause.Kind);
        Assert.EndsWith("at most 251 Gbit of it by then", cause.Text, StringComparison.Ordinal);
    }

    private static Link Of(long tx, long rx, int startS, int endS) => new(new(tx, 0), new(rx, 0), startS, endS);

    private static Explainer Explain(string rows, string network, Link[] links, params Outage[] outages)
    {
        var plan = TwoFiles.Build(TwoFiles.Header + rows, network).Plan;
        return new(new(new(plan), links), Names, outages: outages);
    }
}
