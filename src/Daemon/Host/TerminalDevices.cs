using Fsw.UserInput;

namespace Fsw.Daemon.Host;

/// <summary>Where one terminal's devices are, from its [[terminals]] table.</summary>
internal sealed record TerminalDevices(DeviceAddress Bench)
{
    public static string[] Keys => ["bench", "axis_rate_deg_s"];

    public static TerminalDevices Read(TomlSection terminal) => new(terminal.Parsed("bench", DeviceAddress.Parse, DeviceAddress.Expected));

    public static TerminalSettings ReadSettings(TomlSection terminal) => new(terminal.Has("axis_rate_deg_s") ? terminal.Number("axis_rate_deg_s", 1e-3, 1e3) : null);
}
