using Fsw.UserInput;

namespace Fsw.Daemon.Host;

/// <summary>Where one terminal's devices are, from its [[terminals]] table.</summary>
/// <param name="Bench">
/// Has the detector, the laser and the star tracker, and the gimbal and the mirror unless those have an address.
/// </param>
/// <param name="Rotctld">A gimbal behind Hamlib.</param>
/// <param name="Gcs">A mirror behind a PI controller.</param>
internal sealed record TerminalDevices(
    DeviceAddress Bench,
    DeviceAddress? Rotctld,
    DeviceAddress? Gcs,
    double GcsSkyPerMirror
)
{
    private static readonly string[] RealDeviceKeys = ["rotctld", "gcs"];

    public static string[] Keys => ["bench", "rotctld", "gcs", "gcs_sky_per_mirror", "axis_rate_deg_s"];

    public static TerminalDevices Read(TomlSection terminal, bool inLockstep)
    {
        string? realKey = Array.Find(RealDeviceKeys, terminal.Has);
        if (inLockstep && realKey is not null)
        {
            throw terminal.Error(
                realKey,
                $"{realKey} is a real device, which cannot follow the bench's clock; set lockstep = false"
            );
        }

        var bench = ReadAddress(terminal, "bench");
        var rotctld = terminal.Has("rotctld") ? ReadAddress(terminal, "rotctld") : null;
        var gcs = terminal.Has("gcs") ? ReadAddress(terminal, "gcs") : null;
        double skyPerMirror = terminal.Number("gcs_sky_per_mirror", least: 1e-3, most: 1e3, absent: 1);
        return new TerminalDevices(bench, rotctld, gcs, skyPerMirror);
    }

    public static TerminalSettings ReadSettings(TomlSection terminal)
    {
        if (!terminal.Has("axis_rate_deg_s"))
            return new TerminalSettings();

        double axisRateDegPerS = terminal.Number("axis_rate_deg_s", least: 1e-3, most: 1e3);
        return new TerminalSettings(axisRateDegPerS);
    }

    private static DeviceAddress ReadAddress(TomlSection terminal, string key) =>
        terminal.Parsed(key, DeviceAddress.Parse, DeviceAddress.Expected);
}
