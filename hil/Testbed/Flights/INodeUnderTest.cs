using Fsw.Astro;
using Fsw.Hal.Devices;
using Fsw.Scheduler.Schedules;
using Fsw.Ttc.Dictionary;

namespace Fsw.Testbed.Flights;

/// <summary>
/// A node that runs the flight code, in this process or in its own. All its terminals are sent to before any is
/// received from.
/// </summary>
public interface INodeUnderTest
{
    long Node { get; }

    /// <summary>The schedule that it flies, with its repairs. Null if that cannot be seen from outside.</summary>
    Schedule? Flown => null;

    void Send(int terminal, in Sensors sensors);

    Actuation Receive(int terminal);

    /// <summary>The next of the events that it has raised, or null.</summary>
    (Instant Time, Message Event)? NextEvent();
}
