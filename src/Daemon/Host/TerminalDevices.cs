using Fsw.Hal.Devices;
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
    private const double MinTimeS = 0.01;
    private const double MaxTimeS = 60;

    private static readonly string[] RealDeviceKeys = ["rotctld", "gcs"];

    public static string[] Keys =>
        [
            "bench",
            "bench_timeout_s",
            "bench_max_age_s",
            "rotctld",
            "rotctld_timeout_s",
            "rotctld_period_s",
            "rotctld_max_age_s",
            "gcs",
            "gcs_timeout_s",
            "gcs_period_s",
            "gcs_max_age_s",
            "gcs_sky_per_mirror",
            "axis_rate_deg_s",
        ];

    public DeviceTiming BenchTiming { get; init; } = new();

    public DeviceTiming RotctldTiming { get; init; } = new();

    public DeviceTiming GcsTiming { get; init; } = new();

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
        return new TerminalDevices(bench, rotctld, gcs, skyPerMirror)
        {
            BenchTiming = ReadTiming(terminal, "bench"),
            RotctldTiming = ReadTiming(terminal, "rotctld"),
            GcsTiming = ReadTiming(terminal, "gcs"),
        };
    }

    public static TerminalSettings ReadSettings(TomlSection terminal)
    {
        if (!terminal.Has("axis_rate_deg_s"))
            return new TerminalSettings();

        double axisRateDegPerS = terminal.Number("axis_rate_deg_s", least: 1e-3, most: 1e3);
        return new TerminalSettings(axisRateDegPerS);
    }

    private static DeviceTiming ReadTiming(TomlSection terminal, string device)
    {
        string periodKey = $"{device}_period_s";
        string maxAgeKey = $"{device}_max_age_s";
        var timing = new DeviceTiming
        {
            TimeoutS = ReadTimeS(terminal, device, $"{device}_timeout_s", MinTimeS),
            PeriodS = ReadTimeS(terminal, device, periodKey, leastS: 0),
            MaxAgeS = ReadTimeS(terminal, device, maxAgeKey, MinTimeS),
        };
        if (timing.MaxAgeS <= timing.PeriodS)
            throw terminal.Error(maxAgeKey, $"{maxAgeKey} must be more than {periodKey}, or every reading is a fault");
        return timing;
    }

    private static double? ReadTimeS(TomlSection terminal, string device, string key, double leastS)
    {
        if (!terminal.Has(key))
            return null;
        if (!terminal.Has(device))
            throw terminal.Error(key, $"{key} is set, but this terminal has no {device}");
        return terminal.Number(key, leastS, MaxTimeS);
    }

    private static DeviceAddress ReadAddress(TomlSection terminal, string key) =>
        terminal.Parsed(key, DeviceAddress.Parse, DeviceAddress.Expected);
}
