using Fsw.Astro;
using Fsw.Hal.Devices;

namespace Fsw.Daemon.Tests.Host;

/// <summary>A terminal that is always just where it was told to be, and sees no partner.</summary>
internal static class IdealTerminal
{
    public static Sensors After(Actuation command, Instant time, bool interlockClosed = true) =>
        new()
        {
            Time = time,
            Gimbal = command.Gimbal,
            Mirror = command.Mirror,
            BodyToJ2000 = Rotation.Identity,
            InterlockClosed = interlockClosed,
        };
}
