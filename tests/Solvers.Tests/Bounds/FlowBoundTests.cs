using System.Globalization;
using Fsw.Scheduler.Plans;
using Fsw.Solvers.Bounds;
using Fsw.Support;
using static Fsw.Support.SamplePlans;

namespace Fsw.Solvers.Tests.Bounds;

public sealed class FlowBoundTests
{
    [FactNeeding("shared")]
    public void Every_benchmark_case_has_its_published_bound()
    {
        string[][] cases =
        [
            .. File.ReadLines(Repository.Benchmark("cases.csv")).Skip(1).Select(line => line.Split(',')),
        ];
        Assert.NotEmpty(cases);
        Assert.All(cases, cells =>
        {
            double expectedTbit = double.Parse(cells[2], CultureInfo.InvariantCulture);
            var plan = Benchmark(Path.GetFileName(cells[0]).Split('.')[0], Path.GetFileNameWithoutExtension(cells[1]));
            Assert.Equal(expectedTbit, FlowBound.DeliveredTbit(new(plan)), 1e-3 * expectedTbit);
        });
    }

    [Fact]
    public void A_relay_delivers_only_what_it_has_received_though_its_capacity_counts_all()
    {
        // The station is seen first, for 100 s at 1000 Mbit/s, and again at the end for 10 s.
        Window[] windows = [Window(5, 9, 0, 100), Window(1, 5, 100, 1100), Window(5, 9, 1100, 1110)];
        var index = new PlanIndex(Of([Source(1), Relay(5), Station(9)], windows));
        Assert.Equal(0.01, FlowBound.DeliveredTbit(index), 1e-9);
        Assert.Equal(0.05, FlowBound.CapacityTbit(index, index.Plan.Windows), 1e-9);
        Assert.Equal(0, FlowBound.DirectTbit(index));
    }

    [Fact]
    public void What_a_relay_holds_at_the_start_counts()
    {
        var plan = Of([Relay(5) with { HeldTbit = 0.03 }, Station(9)], Window(5, 9, 0, 100));
        Assert.Equal(0.03, FlowBound.DeliveredTbit(new(plan)), 1e-9);
    }

    [Fact]
    public void A_source_serves_one_station_at_a_time_and_a_station_takes_its_fastest_source()
    {
        var twoStations = Of([Source(1), Station(8), Station(9)], Window(1, 8, 0, 1000), Window(1, 9, 0, 1000));
        Assert.Equal(0.05, FlowBound.DirectTbit(new(twoStations)), 1e-9);
        var mixed = Of(
            [Source(1), Source(2) with { RateMbps = 200 }, Station(9)],
            Window(1, 9, 0, 1000),
            Window(2, 9, 600, 1000)
        );
        Assert.Equal(((600 * 50) + (400 * 200)) / 1e6, FlowBound.DirectTbit(new(mixed)), 1e-9);
    }
}
