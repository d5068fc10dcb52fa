using Fsw.Astro;

namespace Fsw.Ground.Sky.Windows;

/// <summary>The chance of a clear sky in a time, in seconds on its table's axis.</summary>
/// <param name="Node">Null where the table names no site.</param>
internal readonly record struct ForecastRow(long? Node, double StartS, double EndS, double Clear, int Line);

/// <summary>The table that a network file names under "forecast".</summary>
/// <param name="Rows">In order of start. Those of one site do not overlap.</param>
/// <param name="IsDated">Whether its times are Unix seconds, and not seconds from the plan's start.</param>
/// <param name="Notes">What was left out or assumed in reading it.</param>
internal sealed record Forecast(string Path, IReadOnlyList<ForecastRow> Rows, bool IsDated, IReadOnlyList<string> Notes)
{
    /// <summary>A site's rows, in whole seconds from a plan's start.</summary>
    public ForecastRow[] Of(long site, Instant epoch)
    {
        double originS = IsDated ? epoch.UnixSeconds : 0;
        return [.. Rows.Where(row => (row.Node ?? site) == site).Select(FromOrigin)];

        ForecastRow FromOrigin(ForecastRow row) =>
            row with
            {
                StartS = Math.Round(row.StartS - originS),
                EndS = Math.Round(row.EndS - originS),
            };
    }
}
