using System.Buffers;
using System.Net;
using System.Net.Sockets;
using Fsw.Astro;
using Fsw.Astro.Pointing;
using Fsw.Daemon.Host;
using Fsw.Daemon.Terminals;
using Fsw.Hal.Bench;
using Fsw.Hal.Devices;
using Fsw.Hal.Pat;
using Fsw.Support;

namespace Fsw.Daemon.Tests.Host;

/// <summary>No queue on the bench's link keeps a laser on. The socket is real, and the test takes each step.</summary>
public sealed class BenchLinkTests : IDisposable
{
    private const int PatienceMs = 30_000;

    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly TerminalUnit _unit = new(0);
    private readonly List<string> _complaints = [];
    private readonly TerminalRig _rig;
    private readonly Socket _bench;
    private byte[] _unread = [];
    private Instant _now = SamplePlans.Epoch;
    private Actuation _command;

    public BenchLinkTests()
    {
        var mount = new Mount(GimbalSpec.AtRate(2), null, AttitudeLaw.Inertial, Rotation.Identity);
        var search = new SearchPattern(new AcquisitionSpec(1, 0.2, 5, 5, 0.5, 1));
        var task = new PointingTask((7, 0), new FixedSight(Vector3D.UnitX), _now, _now, _now.PlusSeconds(9999), search);
        _unit.Orders = new(mount, [task]);

        _listener.Server.ReceiveBufferSize = 4096;
        _listener.Start();
        var devices = new TerminalDevices(DeviceAddress.Parse($"{_listener.LocalEndpoint}")!, null, null, 1);
        _rig = new(_unit, devices, node: 5, inLockstep: false, _complaints.Add);
        _bench = _listener.AcceptSocket();
        _bench.NoDelay = true;
        _bench.ReceiveTimeout = PatienceMs;
        Assert.True(SpinWait.SpinUntil(HasBeenGreeted, PatienceMs));
        for (int step = 0; step < 200 && !_command.LaserOn; step++)
            Exchange(Frames(1));
        Assert.True(_command.LaserOn);
    }

    public void Dispose()
    {
        _rig.Dispose();
        _bench.Dispose();
        _listener.Dispose();
    }

    /// <summary>A bench of 1 kHz and a loop of 10 Hz: the newest frame counts, however long that has gone on.</summary>
    [Fact]
    public void An_open_interlock_in_the_last_of_many_frames_turns_the_laser_off_in_that_step()
    {
        for (int step = 0; step < 100; step++)
            Assert.True(Exchange(Frames(100)).LaserOn);
        Assert.False(Exchange([.. Frames(99), .. Frames(1, interlockClosed: false)]).LaserOn);
    }

    /// <summary>An interlock that opens and closes again between two steps is not missed.</summary>
    [Fact]
    public void An_open_interlock_in_the_middle_of_a_step_s_frames_turns_the_laser_off()
    {
        Assert.False(Exchange([.. Frames(1), .. Frames(1, interlockClosed: false), .. Frames(1)]).LaserOn);
        Assert.True(Exchange(Frames(1)).LaserOn);
    }

    /// <summary>Frames that a step cannot get to the end of are a fault, and are never taken for new.</summary>
    [Fact]
    public void A_flood_is_a_fault_with_the_laser_off_for_as_long_as_it_lasts()
    {
        for (int step = 0; step < 150; step++)
        {
            // The loop catches up now and then, but never for long enough.
            var command = Exchange(Frames(step % 10 < 5 ? 700 : 1));
            Assert.Equal((PatState.Faulted, false), (command.State, command.LaserOn));
        }

        Assert.Equal(["the bench: it sends more than a control step can read"], _complaints);
        for (int step = 0; step < 300 && !_command.LaserOn; step++)
            Exchange(Frames(1));
        Assert.True(_command.LaserOn);
    }

    /// <summary>Laser-off does not queue behind frames that fire the laser: the reset overtakes them.</summary>
    [Fact]
    public void A_bench_that_has_stopped_reading_has_its_connection_reset_when_the_interlock_opens()
    {
        StepUnheard(steps: 900, Frames(1));
        Assert.False(_bench.Poll(0, SelectMode.SelectError));
        StepUnheard(steps: 1, Frames(1, interlockClosed: false));
        Assert.True(_bench.Poll(TimeSpan.FromSeconds(10), SelectMode.SelectError));
    }

    /// <summary>A laser that could not be turned off is not left on until it has to be.</summary>
    [Fact]
    public void A_bench_that_reads_nothing_for_a_second_is_a_fault()
    {
        for (int step = 0; step < 3000 && _complaints.Count == 0; step++)
            StepUnheard(steps: 1, Frames(1));
        Assert.Equal(["the bench: it does not take the frames that it is sent"], _complaints);
        Assert.True(_bench.Poll(TimeSpan.FromSeconds(10), SelectMode.SelectError));
    }

    /// <summary>Laser-off does not wait for a sensor frame, and a bench that takes turns is not left behind.</summary>
    [Fact]
    public void Laser_off_goes_out_unasked_in_place_of_the_next_answer()
    {
        var working = _unit.Orders;
        _unit.Orders = working with { Parks = true };
        Step(0.1);
        Assert.False(Receive().LaserOn);

        StepUnheard(steps: 1, Frames(1));
        _unit.Orders = working;
        Assert.Equal(7, Exchange(Frames(1)).Partner.Node);
    }

    private bool HasBeenGreeted()
    {
        _rig.Read(_now);
        return _bench.Available > 0;
    }

    private byte[] Frames(int count, bool interlockClosed = true)
    {
        byte[] frame = new BenchCodec().Encode(IdealTerminal.After(_command, _now, interlockClosed)).ToArray();
        return [.. Enumerable.Repeat(frame, count).SelectMany(bytes => bytes)];
    }

    private Actuation Exchange(byte[] frames)
    {
        Deliver(frames);
        Step(0.1);
        return Receive();
    }

    private void StepUnheard(int steps, byte[] frames)
    {
        for (int step = 0; step < steps; step++)
        {
            Deliver(frames);
            Step(0.001);
        }
    }

    private void Deliver(byte[] frames)
    {
        _bench.SendTimeout = PatienceMs;
        _bench.Send(frames);
        _rig.WaitForFrame(PatienceMs);
    }

    private void Step(double stepS)
    {
        _now = _now.PlusSeconds(stepS);
        _rig.Read(_now);
        _rig.Step();
        _rig.Write();
    }

    private Actuation Receive()
    {
        while (true)
        {
            var buffer = new ReadOnlySequence<byte>(_unread);
            if (BenchFrames.TryRead(ref buffer, out var payload))
            {
                _unread = buffer.ToArray();
                if (BenchCodec.TryDecode(payload, out _command))
                    return _command;
                continue;
            }

            byte[] more = new byte[4096];
            int length = _bench.Receive(more);
            Assert.NotEqual(0, length);
            _unread = [.. _unread, .. more[..length]];
        }
    }
}
