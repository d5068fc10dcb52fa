using Fsw.Ground.Fleets;
using Fsw.Ground.Fleets.Watching;
using Fsw.Ground.Networks;

namespace Fsw.OperatorConsole.Views;

/// <summary>A node of the fleet file, as it last reported.</summary>
/// <param name="HeardAt">The time of that report on the node's clock, or null if none has come.</param>
/// <param name="Marks">How it differs from the rest of the fleet.</param>
/// <param name="IsStoreOff">Whether it holds notably more or less than the forecast.</param>
internal sealed record NodeRow(
    string Id,
    string Name,
    string Role,
    double LightTimeS,
    int TerminalCount,
    double? HeardAt,
    double? AgeS,
    bool IsStale,
    string? Trouble,
    string? Plan,
    IReadOnlyList<string> Marks,
    bool SafeMode,
    TerminalRow[] Terminals,
    double? StoredBits,
    double? ForecastBits,
    bool IsStoreOff
)
{
    private const double BitsPerTbit = 1e12;

    // A store is marked once it differs from the forecast by both of these.
    private const double NotableShare = 0.25;
    private const double NotableTbit = 0.001;

    public static NodeRow Of(Member member, NodeNames names)
    {
        var view = member.View!;
        var status = view.Status;
        return new(
            $"{member.Id}",
            member.Name,
            member.Role,
            view.Node.LightTimeS,
            member.Terminals,
            status?.Time.ForPage(),
            view.AgeS,
            view.IsStale || status is null,
            view.Trouble,
            status is { Plan: not 0 } ? $"{status.Plan:x8}" : null,
            view.IsStale ? [] : view.Marks,
            status?.IsSafe ?? false,
            [.. (status?.Terminals ?? []).Select(terminal => TerminalRow.Of(terminal, names))],
            status?.StoredTbit * BitsPerTbit,
            view.ForecastTbit * BitsPerTbit,
            IsOffForecast(view)
        );
    }

    private static bool IsOffForecast(NodeView view)
    {
        if (view is not { Status.StoredTbit: { } storedTbit, ForecastTbit: { } forecastTbit })
            return false;
        return Math.Abs(storedTbit - forecastTbit) > Math.Max(NotableTbit, NotableShare * forecastTbit);
    }
}

internal sealed record TerminalRow(int Index, string State, string? Fault, bool Inhibited, string? Partner)
{
    public static TerminalRow Of(TerminalView terminal, NodeNames names) =>
        new(
            terminal.Index,
            terminal.State,
            terminal.Fault == "none" ? null : terminal.Fault.Replace('_', ' '),
            terminal.IsInhibited,
            terminal.Partner == 0 ? null : names.NameOrNumber(terminal.Partner)
        );
}
