using Fsw.Astro;
using Fsw.Astro.Pointing;
using Fsw.Hal.Devices;
using Fsw.Hal.Pat;
using Fsw.Support;
using Fsw.Testbed.Plant;

namespace Fsw.Hal.Tests.Pat;

/// <summary>One controller on one simulated terminal, with one partner 40° away.</summary>
internal sealed class PatBench
{
    private Actuation _command;

    public PatBench(double misalignmentDeg = 0.1)
    {
        var spec = new AcquisitionSpec(1, 0.2, 5, 5, 0.5, 1);
        var mount = new Mount(GimbalSpec.AtRate(2), null, AttitudeLaw.Inertial, Rotation.Identity);
        Task = new(
            (7, 0),
            new FixedSight(Vector3D.FromAngles(0.7, 0.2)),
            Start,
            Start.PlusSeconds(30),
            Start.PlusSeconds(1000),
            new(spec)
        );
        Controller = new(new(mount, [Task]));
        Plant = new(mount, spec, new() { MisalignmentDeg = misalignmentDeg, FadeIntervalS = 1e9 }, seed: 1, Start);
        Partner = Plant.Meet(Task.Sight, spec, Start);
    }

    public static Instant Start => SamplePlans.Epoch;

    public PointingTask Task { get; }

    public PatController Controller { get; }

    public TerminalPlant Plant { get; }

    public Partner Partner { get; }

    public bool Shines { get; set; } = true;

    public Func<Sensors, Sensors> Tamper { get; set; } = sensors => sensors;

    public Actuation Command => _command;

    /// <summary>Runs for a time, and gives the states that it went through.</summary>
    public List<PatState> Run(double durationS, double stepS = 0.02)
    {
        List<PatState> states = [];
        var until = Plant.Time.PlusSeconds(durationS);
        while (Plant.Time < until)
        {
            var sensors = Plant.Step(_command, Plant.Time.PlusSeconds(stepS), Partner, Shines);
            Controller.Step(Tamper(sensors), out _command);
            if (states is not [.., var last] || last != Controller.State)
                states.Add(Controller.State);
        }

        return states;
    }

    public PatBench Locked()
    {
        Run(30 + Task.Search.DurationS);
        Assert.Equal(PatState.Tracking, Controller.State);
        return this;
    }
}
