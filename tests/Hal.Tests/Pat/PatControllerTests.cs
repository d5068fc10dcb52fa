using Fsw.Astro;
using Fsw.Astro.Arithmetic;
using Fsw.Hal.Devices;
using Fsw.Hal.Pat;
using static Fsw.Hal.Pat.PatState;

namespace Fsw.Hal.Tests.Pat;

public class PatControllerTests
{
    [Fact]
    public void A_contact_is_slewed_to_acquired_tracked_and_left()
    {
        var bench = new PatBench();
        Assert.Equal([Slewing], bench.Run(29));
        Assert.False(bench.Command.LaserOn);
        Assert.Equal([Slewing, Acquiring, Tracking], bench.Run(1 + bench.Task.Search.DurationS));
        Assert.True(bench.Plant.IsOnPartner);
        Assert.Equal([Tracking, Stowed], bench.Run(1000));
        Assert.False(bench.Command.LaserOn);
    }

    [Fact]
    public void There_is_no_lock_on_a_partner_outside_the_field_of_uncertainty() =>
        Assert.Equal([Slewing, Acquiring, Reacquiring, Stowed], new PatBench(misalignmentDeg: 4).Run(1001, stepS: 0.1));

    [Fact]
    public void The_mirror_s_offset_is_handed_over_to_the_gimbal()
    {
        var bench = new PatBench().Locked();
        bench.Run(120);
        Assert.InRange(bench.Command.Mirror.LengthRad, 0, 100e-6);
        Assert.InRange(bench.Plant.BoresightErrorRad, 0, 100e-6);
    }

    [Fact]
    public void A_short_fade_is_coasted_through_and_a_long_one_is_searched_for()
    {
        var bench = new PatBench().Locked();
        List<PatState> Fade(double durationS)
        {
            bench.Shines = false;
            var states = bench.Run(durationS);
            bench.Shines = true;
            return [.. states, .. bench.Run(2 * bench.Task.Search.DurationS)];
        }

        Assert.Equal([Coasting, Tracking], Fade(1));
        Assert.Equal([Coasting, Reacquiring, Reacquiring, Tracking], Fade(20));
    }

    [Fact]
    public void Tracking_is_stable_with_a_detector_that_is_ten_times_slower_than_the_loop()
    {
        var bench = new PatBench().Locked();
        Sensors held = default;
        bench.Tamper = sensors =>
        {
            if (sensors.Time.SecondsSince(held.Time) >= 0.02)
                held = sensors;
            return held with { Time = sensors.Time };
        };
        Assert.Equal([Tracking], bench.Run(20, stepS: 0.002));
        Assert.InRange(bench.Plant.BeamErrorRad, 0, 30e-6);
    }

    [Fact]
    public void New_orders_that_keep_the_partner_keep_the_lock()
    {
        var bench = new PatBench().Locked();
        bench.Controller.Orders = bench.Controller.Orders with
        {
            Tasks = [bench.Task with { End = PatBench.Start.PlusSeconds(5000) }],
        };
        Assert.Equal([Tracking], bench.Run(2000, stepS: 0.1));
    }

    [Fact]
    public void The_laser_fires_only_while_the_interlock_is_closed()
    {
        var bench = new PatBench().Locked();
        bench.Plant.InterlockClosed = false;
        bench.Run(0.02);
        Assert.False(bench.Command.LaserOn);
    }

    [Theory]
    [InlineData(PatFault.NotANumber)]
    [InlineData(PatFault.GimbalSilent)]
    [InlineData(PatFault.MirrorSilent)]
    [InlineData(PatFault.DetectorSilent)]
    public void A_device_that_fails_makes_the_terminal_safe_until_it_has_recovered(PatFault fault)
    {
        var bench = new PatBench().Locked();
        var failedAt = bench.Plant.Time;
        bench.Tamper = sensors =>
            fault switch
            {
                PatFault.NotANumber => sensors with { Detector = new(double.NaN, 0) },
                PatFault.GimbalSilent => sensors with { GimbalReadAt = failedAt },
                PatFault.MirrorSilent => sensors with { MirrorReadAt = failedAt },
                _ => sensors with { DetectorReadAt = failedAt },
            };
        bench.Run(1.1);
        Assert.Equal((fault, new Actuation { State = Faulted }), (bench.Controller.Fault, bench.Command));
        bench.Tamper = sensors => sensors;
        Assert.Equal([Faulted, Slewing, Acquiring, Tracking], bench.Run(200));
    }

    [Theory]
    [InlineData(PatFault.AzimuthStuck, 3)]
    [InlineData(PatFault.MirrorStuck, 33)]
    public void A_stuck_axis_is_a_fault(PatFault fault, double withinS)
    {
        var bench = new PatBench();
        bench.Plant.AzimuthIsStuck = fault == PatFault.AzimuthStuck;
        bench.Plant.MirrorIsStuck = fault == PatFault.MirrorStuck;
        bench.Shines = false;
        bench.Run(withinS);
        Assert.Equal(
            (fault, false, false),
            (bench.Controller.Fault, bench.Command.LaserOn, bench.Command.DrivesGimbal)
        );
    }

    [Fact]
    public void An_order_to_park_turns_the_laser_off_at_once_and_stows_the_gimbal()
    {
        var bench = new PatBench().Locked();
        bench.Controller.Orders = bench.Controller.Orders with { Parks = true };
        bench.Run(0.02);
        Assert.Equal((false, false), (bench.Command.LaserOn, bench.Controller.IsParked));
        bench.Run(30);
        Assert.True(bench.Controller.IsParked);
        Assert.Equal(0, bench.Command.Gimbal.AzimuthRad, 1e-3);
    }

    [Fact]
    public void No_reading_clock_step_or_change_of_orders_breaks_an_invariant()
    {
        var random = new SeededRandom(1);
        HashSet<PatState> states = [];
        for (int contact = 0; contact < 5; contact++)
        {
            var bench = new PatBench();
            bench.Tamper = sensors => random.OneIn(3000) ? Spoil(sensors, random) : sensors;
            for (int round = 0; round < 50; round++)
            {
                bench.Shines = !random.OneIn(4);
                bench.Plant.InterlockClosed = !random.OneIn(10);
                bench.Controller.Orders = bench.Controller.Orders with { Parks = random.OneIn(30) };
                states.UnionWith(bench.Run(21, stepS: 0.1));
            }
        }

        Assert.Equal(Enum.GetValues<PatState>(), states.Order());
    }

    [Fact]
    public void No_step_of_a_whole_contact_allocates()
    {
        new PatBench().Run(1100, stepS: 0.1);
        var bench = new PatBench();
        Actuation command = default;
        long before = GC.GetAllocatedBytesForCurrentThread();
        for (int step = 1; step < 11_000; step++)
        {
            var sensors = bench.Plant.Step(command, bench.Plant.Time.PlusSeconds(0.1), bench.Partner, true);
            bench.Controller.Step(sensors, out command);
        }

        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
    }

    private static Sensors Spoil(Sensors sensors, SeededRandom random) =>
        random.Below(6) switch
        {
            0 => sensors with { Gimbal = new(double.NaN, double.PositiveInfinity) },
            1 => sensors with { SignalLevel = double.NaN },
            2 => sensors with { BodyToJ2000 = default },
            3 => sensors with { Time = new Instant((long)random.NextBits()) },
            4 => sensors with { Time = sensors.Time.PlusSeconds(random.Between(-10, 0)) },
            _ => default,
        };
}
