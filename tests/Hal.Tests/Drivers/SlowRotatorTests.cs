using System.Buffers;
using System.Globalization;
using System.IO.Pipelines;
using System.Text;
using Fsw.Astro;
using Fsw.Astro.Pointing;
using Fsw.Hal.Devices;
using Fsw.Hal.Drivers;
using Fsw.Hal.Pat;
using Fsw.Support;

namespace Fsw.Hal.Tests.Drivers;

/// <summary>A rotator that takes over half a second to answer can be flown, and is still watched.</summary>
public class SlowRotatorTests
{
    private const double StepS = 0.01;

    private readonly List<string> _complaints = [];
    private readonly HashSet<PatFault> _faults = [];
    private readonly Rotator _rotator = new();
    private readonly PatController _controller;
    private Sensors _sensors = new() { Time = SamplePlans.Epoch, BodyToJ2000 = Rotation.Identity };

    public SlowRotatorTests()
    {
        var start = SamplePlans.Epoch;
        var mount = new Mount(GimbalSpec.AtRate(4), null, AttitudeLaw.Inertial, Rotation.Identity);
        var search = new SearchPattern(new AcquisitionSpec(1, 0.2, 5, 5, 0.5, 1));
        var sight = new FixedSight(Vector3D.FromAngles(1.2, 0.2));
        _controller = new(new(mount, [new((7, 0), sight, start, start, start.PlusSeconds(1000), search)]));
    }

    [Theory]
    [InlineData(0.6, 0.7, 0.05)]
    [InlineData(1.5, 2, 0.05)]
    [InlineData(0.6, 1, 2)]
    public void With_its_time_limit_set_it_slews_to_the_partner_with_no_fault(
        double answerS,
        double timeoutS,
        double periodS
    )
    {
        _rotator.AnswerS = answerS;
        Fly(new() { TimeoutS = timeoutS, PeriodS = periodS }, seconds: 40);
        Assert.Equal(PatState.Acquiring, _controller.State);
        Assert.Empty(_faults);
        Assert.Empty(_complaints);
        Assert.InRange(40 / Math.Max(answerS, periodS) / _rotator.Exchanges, 0.9, 1.1);
    }

    [Fact]
    public void Without_that_it_does_not_answer_in_time()
    {
        Fly(new(), seconds: 5);
        Assert.Equal((PatFault.GimbalSilent, "it does not answer"), (_controller.Fault, Assert.Single(_complaints)));
    }

    [Fact]
    public void Its_reading_is_a_fault_at_the_age_that_is_set()
    {
        Fly(new() { TimeoutS = 1, MaxAgeS = 0.5 }, seconds: 5);
        Assert.Equal([PatFault.GimbalSilent], _faults);
    }

    [Fact]
    public void One_that_is_jammed_is_still_found_out()
    {
        _rotator.RateDegPerS = 0;
        Fly(new() { TimeoutS = 1 }, seconds: 10);
        Assert.Equal([PatFault.AzimuthStuck], _faults);
    }

    private void Fly(DeviceTiming timing, double seconds)
    {
        var driver = new RotctldDriver(_rotator, _complaints.Add) { Timing = timing };
        bool hasStarted = false;
        for (int step = 0; step < seconds / StepS; step++)
        {
            var now = _sensors.Time.PlusSeconds(StepS);
            _sensors = _sensors with { Time = now, MirrorReadAt = now, DetectorReadAt = now };
            driver.Read(ref _sensors);
            _controller.Step(_sensors, out var actuation);
            driver.Write(actuation);
            _sensors.Mirror = actuation.Mirror;
            hasStarted |= _controller.Fault == PatFault.None;
            if (hasStarted && _controller.Fault != PatFault.None)
                _faults.Add(_controller.Fault);
        }
    }

    /// <summary>It takes its time over "p", and only then gets to the target that follows. A pump is a step.</summary>
    private sealed class Rotator : IDeviceLink
    {
        private readonly double[] _positionDeg = [90, 0];
        private double[] _targetDeg = [90, 0];
        private Pipe _pipe = new();
        private string[]? _order;
        private double _busyS;

        public double AnswerS { get; set; } = 0.6;

        public double RateDegPerS { get; set; } = 6;

        public int Exchanges { get; private set; }

        public int Connection { get; private set; } = 1;

        public PipeReader Input => _pipe.Reader;

        public void Pump()
        {
            double reachDeg = RateDegPerS * StepS;
            for (int axis = 0; axis < 2; axis++)
                _positionDeg[axis] += Math.Clamp(_targetDeg[axis] - _positionDeg[axis], -reachDeg, reachDeg);

            _busyS += StepS;
            if (_order is null || _busyS < AnswerS)
                return;

            string answer = FormattableString.Invariant($"{_positionDeg[0]:F2}\n{_positionDeg[1]:F2}\nRPRT 0\n");
            _pipe.Writer.Write(Encoding.ASCII.GetBytes(answer));
            _pipe.Writer.FlushAsync().AsTask().Wait();
            var given = _order[1..].Select(word => double.Parse(word, CultureInfo.InvariantCulture));
            _targetDeg = _order[0] == "S" ? [.. _positionDeg] : [.. given];
            _order = null;
        }

        public void Send(ReadOnlySpan<byte> bytes)
        {
            _order = Encoding.ASCII.GetString(bytes).Split('\n')[1].Split(' ');
            _busyS = 0;
            Exchanges++;
        }

        public void Reconnect()
        {
            Connection++;
            _pipe = new();
            _order = null;
        }
    }
}
