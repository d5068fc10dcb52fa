using Fsw.Astro;
using Fsw.Astro.Pointing;
using Fsw.BundleAgent.Contacts;
using Fsw.Hal.Devices;
using Fsw.Hal.Pat;

namespace Fsw.Daemon.Terminals;

/// <param name="Partner">The node that it is pointing for, or 0.</param>
public readonly record struct TerminalStatus(PatState State, PatFault Fault, long Partner);

/// <summary>
/// One terminal's controller, and the news that it passes from the pointing loop to the rest of the node. The loop
/// never waits: it writes to a ring, and if that is full it tells the state that it has come to later.
/// </summary>
public sealed class TerminalUnit
{
    private readonly PatController _controller = new(
        new(new(GimbalSpec.AtRate(1), null, AttitudeLaw.Inertial, Rotation.Identity), [])
    );
    private readonly TerminalStatus[] _ring = new TerminalStatus[64];
    private TerminalStatus _told;
    private volatile int _written;
    private volatile int _read;
    private volatile bool _isParked;

    internal TerminalUnit(int index) => (Index, Known, _told) = (index, Current, Current);

    public int Index { get; }

    /// <summary>The status as far as the rest of the node has heard.</summary>
    public TerminalStatus Known { get; private set; }

    public bool IsParked => _isParked;

    internal long Locks { get; private set; }

    internal Contact? OpenContact { get; set; }

    internal PointingOrders Orders
    {
        get => _controller.Orders;
        set => _controller.Orders = value;
    }

    private TerminalStatus Current => new(_controller.State, _controller.Fault, _controller.Task?.Partner.Node ?? 0);

    /// <summary>For the pointing loop alone.</summary>
    public void Step(in Sensors sensors, out Actuation actuation)
    {
        _controller.Step(sensors, out actuation);
        _isParked = _controller.IsParked;
        if (Current == _told || _written - _read == _ring.Length)
            return;
        _ring[_written & (_ring.Length - 1)] = _told = Current;
        _written++;
    }

    /// <summary>Moves <see cref="Known"/> on by one change, if there is one.</summary>
    internal bool Hear()
    {
        if (_read == _written)
            return false;
        var next = _ring[_read & (_ring.Length - 1)];
        _read++;
        if (next.State == PatState.Tracking && Known.State != PatState.Coasting)
            Locks++;
        Known = next;
        return true;
    }
}
