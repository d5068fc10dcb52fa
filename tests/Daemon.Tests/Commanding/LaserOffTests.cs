using Fsw.BundleAgent.Store;
using Fsw.Daemon.Commanding;
using Fsw.Support;
using Fsw.Testbed.Simulation;
using Fsw.Ttc.Board;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;

namespace Fsw.Daemon.Tests.Commanding;

/// <summary>An order that turns lasers off acts before the disk is touched, and no other packet does.</summary>
public sealed class LaserOffTests : IDisk, IReturnPath
{
    private readonly SimulatedDisk _disk = new();
    private readonly LinkKey _key = LinkKey.Generate();
    private readonly FlightNode? _node;

    // Which terminals were told to park, each time that a file was opened or a command was acknowledged.
    private readonly List<string> _parkedAtDisk = [];

    public LaserOffTests() =>
        _node = new FlightNode(SimulatedNode.Settings(5, 2), this, _key, SamplePlans.Epoch, (_, _) => { });

    private string Parked => string.Concat(_node!.Terminals.Select(unit => unit.Orders.Parks ? 'p' : '-'));

    [Fact]
    public void Safe_mode_acts_before_the_first_write()
    {
        Send(Commands.SetSafeMode.With(true), counter: 1);

        Assert.Equal(["pp"], _parkedAtDisk.Distinct());
        Assert.Equal("pp", Parked);
    }

    [Fact]
    public void An_inhibit_acts_before_the_first_write_on_its_own_terminal()
    {
        Send(Commands.InhibitTerminal.With(1, true), counter: 1);

        Assert.Equal(["-p"], _parkedAtDisk.Distinct());
        Assert.Equal("-p", Parked);
    }

    [Fact]
    public void The_end_of_safe_mode_waits_until_it_is_stored()
    {
        Send(Commands.SetSafeMode.With(true), counter: 1);
        Send(Commands.SetSafeMode.With(false), counter: 2);

        Assert.Equal(["pp"], _parkedAtDisk.Distinct());
        Assert.Equal("--", Parked);
    }

    [Fact]
    public void A_recording_of_safe_mode_does_not_touch_a_laser_even_for_a_moment()
    {
        Send(Commands.SetSafeMode.With(true), counter: 1);
        Send(Commands.SetSafeMode.With(false), counter: 2);
        _parkedAtDisk.Clear();
        Send(Commands.SetSafeMode.With(true), counter: 1);

        Assert.Equal(["--"], _parkedAtDisk.Distinct());
    }

    [Fact]
    public void Safe_mode_is_never_too_fast()
    {
        for (ulong counter = 1; counter <= 2 * CommandGate.CommandBurst; counter++)
            Send(Commands.Ping.With(), counter);
        Send(Commands.SetSafeMode.With(true), counter: 1000);

        Assert.Equal("pp", Parked);
    }

    IReadOnlyList<string> IDisk.List() => _disk.List();

    IDiskFile IDisk.Open(string name)
    {
        Look();
        return _disk.Open(name);
    }

    void IDisk.Rename(string name, string newName) => _disk.Rename(name, newName);

    void IDisk.Delete(string name) => _disk.Delete(name);

    void IDisk.SyncFolder() => _disk.SyncFolder();

    // A completion comes after the command has run, so only the other reports are of use.
    void IReturnPath.Send(byte[] packet)
    {
        if (Telemetry.Decode(packet) is { Service: 1, Subtype: 1 or 2 })
            Look();
    }

    private void Look()
    {
        if (_node is not null)
            _parkedAtDisk.Add(Parked);
    }

    private void Send(Message command, ulong counter)
    {
        var packet = new Telecommand(Apids.Pus, 0, command.Type.Service, command.Type.Subtype, command.Encode());
        _node!.Receive(_key.Sign(packet, counter), this, monotonicS: 0);
    }
}
