using Fsw.Astro;
using Fsw.Daemon.Tests.Host;
using Fsw.Ground.Planning;
using Fsw.Ground.Sky;
using Fsw.Ground.Sky.Frames;
using Fsw.Hal.Devices;
using Fsw.Hal.Pat;
using Fsw.Support;
using Fsw.Testbed.Processes;

namespace Fsw.Daemon.Tests.Aiming;

/// <summary>
/// A real daemon that has been sent a pair's plan, on a bench that holds its commands to the ground's aim.
/// </summary>
internal sealed class AimBench : IDisposable
{
    public const double StepS = 0.1;

    private const int LeadS = 70;

    private readonly PlacedPair _pair;
    private readonly long _node;
    private readonly DaemonProcess _daemon;
    private readonly PackedFile _packed;
    private Actuation _command;

    /// <param name="shiftS">How much later than the window the node's part in it is.</param>
    public AimBench(PlacedPair pair, long node, int shiftS = 0)
    {
        _pair = pair;
        _node = node;
        string path = pair.Folder.PathOf("pair.plan");
        Repository.Output("fsw", ["pack", .. pair.Arguments, "-o", path]);
        _packed = PackedFile.Read(path);
        _daemon = new DaemonProcess(Repository.Programs, pair.Folder.Path, new(node, Terminals: 1)).Start();

        // A daemon in lockstep has its time from the bench.
        Now = pair.Start.PlusSeconds(-LeadS);
        Step(Now);
        Repository.Output("fsw", ["uplink", path, "--at", $"{pair.Start}", .. _daemon.LinkArguments]);
        Step(Now.PlusSeconds(shiftS + StepS));
    }

    public Instant Now { get; private set; }

    /// <summary>The steps in which it had lock. Only those count.</summary>
    public int TrackedSteps { get; private set; }

    public double WorstAimMicrorad { get; private set; }

    public double WorstPointAheadMicrorad { get; private set; }

    public void RunUntil(Instant end)
    {
        while (Now < end)
            Step(Now.PlusSeconds(StepS));
    }

    /// <param name="truth">The moment that it really is, where the clock does not say.</param>
    public void Step(Instant shown, Moment? truth = null)
    {
        Now = shown;
        var time = truth ?? Moment.FromUtc(shown);
        var bodyToJ2000 = AttitudeAt(shown, time);
        var sensors = IdealTerminal.After(_command, shown) with { BodyToJ2000 = bodyToJ2000, SignalLevel = 2 };
        _daemon.Send(0, sensors);
        _command = _daemon.Receive(0);
        if (_command.State == PatState.Tracking)
            Measure(bodyToJ2000, time);
    }

    public void Dispose() => _daemon.Dispose();

    /// <summary>A station's is the true one, and not the plan's.</summary>
    private Rotation AttitudeAt(Instant shown, Moment time) =>
        _pair.Sky.OrbitOf(_node) is Site site
            ? site.Orientation.ToGcrf(Frame.Itrf, time) * Rotation.FromAxes(site.East, site.North, site.Up)
            : _packed.Index.FindNode(_node)!.MountOf(0).BodyToJ2000(shown);

    private void Measure(Rotation bodyToJ2000, Moment time)
    {
        var aim = _pair.AimFrom(_node, time);
        var axes = _command.Gimbal.Boresight();
        var receive = bodyToJ2000.Apply(axes.Forward);
        var transmit = bodyToJ2000.Apply(axes.DirectionOf(_command.PointAhead));
        var leadError = (transmit - receive) - (aim.Transmit - aim.Receive);
        WorstAimMicrorad = Math.Max(WorstAimMicrorad, 1e6 * receive.AngleToRad(aim.Receive));
        WorstPointAheadMicrorad = Math.Max(WorstPointAheadMicrorad, 1e6 * leadError.Length);
        TrackedSteps++;
    }
}
