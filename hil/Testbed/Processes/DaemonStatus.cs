using System.Text.Json;

namespace Fsw.Testbed.Processes;

/// <summary>What the scenarios read from the output of "fsw status --json".</summary>
internal static class DaemonStatus
{
    /// <summary>How late the pointing loop woke, over the time since the report before.</summary>
    public static double LatenessP99Us(JsonElement status) =>
        status.GetProperty("process").GetProperty("lateness_p99_us").GetDouble();

    /// <inheritdoc cref="LatenessP99Us"/>
    public static double LatenessMaxUs(JsonElement status) =>
        status.GetProperty("process").GetProperty("lateness_max_us").GetDouble();

    public static bool IsScheduling(JsonElement status) =>
        status.GetProperty("summary").GetProperty("scheduling").GetString() == "yes";

    /// <summary>It is -1 until the daemon reports on its store.</summary>
    public static long StoredBundles(JsonElement status)
    {
        if (!status.TryGetProperty("bundle_store", out var store))
            return -1;
        return store.GetProperty("bundles").GetInt64();
    }
}
