using System.Buffers;
using System.IO.Pipelines;
using System.Text;
using Fsw.Hal.Devices;
using Fsw.Hal.Drivers;
using Fsw.Support;
using Fsw.Testbed.Devices;

namespace Fsw.Hal.Tests.Drivers;

public class LineDriverTests
{
    private readonly List<string> _complaints = [];
    private Sensors _sensors = new() { Time = SamplePlans.Epoch };

    [Theory]
    [InlineData("µrad", 10_000, 5500, 4000)]
    [InlineData("mrad", 10, 5.5, 4)]
    public void The_mirror_is_driven_about_the_middle_of_its_travel_in_its_own_unit(
        string unit,
        double travel,
        double tip,
        double tilt
    )
    {
        var mirror = new GcsSimulator(unit, travel);
        Run(
            new GcsDriver(new FakeLink(mirror.Answer), skyPerMirror: 2, _complaints.Add),
            new() { Mirror = new(1e-3, -2e-3) }
        );
        Assert.Equal([tip, tilt], mirror.Positions);
        Assert.Equal(0, (_sensors.Mirror - new Astro.Pointing.FieldOffset(1e-3, -2e-3)).LengthRad, 1e-12);
        Assert.Equal((_sensors.Time, 0), (_sensors.MirrorReadAt, _complaints.Count));
    }

    [Fact]
    public void A_mirror_whose_servo_drops_out_is_reported_and_set_up_again()
    {
        var mirror = new GcsSimulator();
        var driver = new GcsDriver(new FakeLink(mirror.Answer), 1, _complaints.Add);
        Run(driver, default);
        mirror.IsServoOn = false;
        Run(driver, new() { Mirror = new(1, double.NaN) });
        Assert.Equal(["the GCS controller reports error 5"], _complaints);
        Assert.Equal((true, 5000), (mirror.IsServoOn, mirror.Positions[0]));
    }

    /// <summary>A controller that starts offline takes no move until it is told ONL.</summary>
    [Fact]
    public void A_mirror_whose_channels_are_offline_is_put_online()
    {
        var mirror = new GcsSimulator();
        bool isOnline = false;
        string Controller(string line)
        {
            isOnline |= line == "ONL 1 1 2 1";
            bool isSetter = line.StartsWith("SVO", StringComparison.Ordinal) || line.StartsWith('M');
            return line == "ONL 1 1 2 1" || (isSetter && !isOnline) ? "" : mirror.Answer(line);
        }

        Run(new GcsDriver(new FakeLink(Controller), 1, _complaints.Add), new() { Mirror = new(1e-3, 0) });
        Assert.Equal([6000, 5000], mirror.Positions);
        Assert.Empty(_complaints);
    }

    /// <summary>An answer is as old as its exchange, however late the loop gets to read it.</summary>
    [Fact]
    public void An_answer_that_has_lain_unread_is_not_taken_for_a_new_reading()
    {
        var driver = new RotctldDriver(new FakeLink(RotatorAnswer), _complaints.Add);
        Run(driver, default);
        _sensors.Time = _sensors.Time.PlusSeconds(4);
        driver.Read(ref _sensors);
        Assert.Equal(3.5, _sensors.Time.SecondsSince(_sensors.GimbalReadAt));
    }

    /// <summary>A device that babbles with no end of line is not read into memory for ever.</summary>
    [Fact]
    public void A_line_that_never_ends_is_nonsense()
    {
        Run(new RotctldDriver(new FakeLink(_ => new string('9', 100)), _complaints.Add), default, steps: 2);
        Assert.Equal(["its answer is not what its protocol allows"], _complaints);
    }

    [Fact]
    public void A_stage_that_moves_in_micrometres_gives_no_reading()
    {
        Run(new GcsDriver(new FakeLink(new GcsSimulator("µm").Answer), 1, _complaints.Add), default);
        Assert.Equal(default, _sensors.MirrorReadAt);
        Assert.Contains("unit", Assert.Single(_complaints), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("", "it does not answer")]
    [InlineData("Hello\n", "its answer is not what its protocol allows")]
    public void A_device_that_is_silent_or_senseless_is_connected_to_afresh(string answer, string complaint)
    {
        var link = new FakeLink(_ => answer);
        Run(new RotctldDriver(link, _complaints.Add), default);
        Assert.Equal([complaint], _complaints);
        Assert.True(link.Connection > 1 && _sensors.GimbalReadAt == default);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(-3600)]
    public void A_step_of_the_clock_in_the_middle_of_an_exchange_is_no_timeout_and_leaves_the_reading_its_age(
        double stepS
    )
    {
        bool answers = true;
        var link = new FakeLink(line => answers ? RotatorAnswer(line) : "");
        var driver = new RotctldDriver(link, _complaints.Add);
        Run(driver, default);
        answers = false;
        Run(driver, default, steps: 1);
        _sensors.Time = _sensors.Time.PlusSeconds(stepS);
        driver.FollowClockStep(stepS);
        Run(driver, default, steps: 1);
        Assert.Equal((1, 0.06), (link.Connection, _sensors.Time.SecondsSince(_sensors.GimbalReadAt)));
    }

    [Fact]
    public void A_rotator_is_never_sent_a_NaN()
    {
        HashSet<string> received = [];
        string Rotator(string line)
        {
            received.Add(line);
            return RotatorAnswer(line);
        }

        Run(
            new RotctldDriver(new FakeLink(Rotator), _complaints.Add),
            new() { DrivesGimbal = true, Gimbal = new(double.NaN, 0) }
        );
        Assert.Equal(["p", "S"], received);
        Assert.Equal(10, double.RadiansToDegrees(_sensors.Gimbal.AzimuthRad), 1e-9);
    }

    [Fact]
    public void No_damaged_answer_crashes_a_driver() =>
        Mutations.Survive(
            [
                [.. "12.50\n3.00\nRPRT 0\n"u8],
                [.. "1=urad \n2=urad\n1=0 \n2=0\n1=9 \n2=9\n1=4 \n2=4\n0\n"u8],
            ],
            bytes =>
            {
                FakeLink Link() => new(line => line is "p" or "ERR?" ? Encoding.Latin1.GetString(bytes) : "");
                Run(new RotctldDriver(Link(), _ => { }), default, steps: 4);
                Run(new GcsDriver(Link(), 1, _ => { }), default, steps: 4);
            }
        );

    private static string RotatorAnswer(string line) => line == "p" ? "80.00\n5.00\n" : "RPRT 0\n";

    private void Run(IDriver driver, Actuation actuation, int steps = 40)
    {
        for (int step = 0; step < steps; step++)
        {
            _sensors.Time = _sensors.Time.PlusSeconds(0.06);
            driver.Read(ref _sensors);
            driver.Write(actuation);
        }
    }

    private sealed class FakeLink(Func<string, string> answer) : IDeviceLink
    {
        private Pipe _pipe = new();

        public int Connection { get; private set; } = 1;

        public PipeReader Input => _pipe.Reader;

        public void Pump() => _pipe.Writer.FlushAsync().AsTask().Wait();

        public void Send(ReadOnlySpan<byte> bytes)
        {
            string[] lines = Encoding.ASCII.GetString(bytes).Split('\n')[..^1];
            string answers = string.Concat(lines.Select(answer));
            _pipe.Writer.Write(Encoding.UTF8.GetBytes(answers));
        }

        public void Reconnect()
        {
            Connection++;
            _pipe = new();
        }
    }
}
