using Fsw.UserInput;

namespace Fsw.Daemon.Host;

/// <summary>Where one terminal's devices are, from its [[terminals]] table.</summary>
/// <param name="Bench">Has the detector, the laser and the star tracker, and whichever of the other two has no address.</param>
internal sealed record TerminalDevices(
    DeviceAddress Bench,
    DeviceAddress? Rotctld,
    DeviceAddress? Gcs,
    double GcsSkyPerMirror
)
{
    public static string[] Keys => ["bench", "rotctld", "gcs", "gcs_sky_per_mirror", "axis_rate_deg_s"];

    public static TerminalDevices Read(TomlSection terminal, bool inLockstep)
    {
        if (inLockstep && Array.Find(["rotctld", "gcs"], terminal.Has) is { } real)
        {
            throw terminal.Error(
                real,
                $"{real} is a real device, which cannot follow the bench's clock; set lockstep = false"
            );
        }

        DeviceAddress Address(string key) => terminal.Parsed(key, DeviceAddress.Parse, DeviceAddress.Expected);
        return new(
            Address("bench"),
            terminal.Has("rotctld") ? Address("rotctld") : null,
            terminal.Has("gcs") ? Address("gcs") : null,
            terminal.Number("gcs_sky_per_mirror", 1e-3, 1e3, 1)
        );
    }

    public static TerminalSettings ReadSettings(TomlSection terminal) =>
        new(terminal.Has("axis_rate_deg_s") ? terminal.Number("axis_rate_deg_s", 1e-3, 1e3) : null);
}
