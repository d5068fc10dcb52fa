using Fsw.Astro;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Commanding;

/// <summary>Sends housekeeping unasked, and takes the commands that say which and how often.</summary>
internal sealed class PeriodicReports
{
    private const double MsPerS = 1000;
    private const ulong MinPeriodMs = 100;
    private const double DefaultPeriodS = 1;

    private static readonly MessageType[] EnabledAtStart = [Reports.Summary, Reports.Uplink, Reports.TerminalStatus];

    private readonly Housekeeping _housekeeping;
    private readonly TelemetryOutput _output;
    private readonly Row[] _rows;

    // The station that last enabled a report. It gets them beside the telemetry address.
    private IReturnPath? _asker;

    /// <param name="periodS">Null to start with every structure disabled.</param>
    public PeriodicReports(Housekeeping housekeeping, TelemetryOutput output, double? periodS)
    {
        _housekeeping = housekeeping;
        _output = output;
        _rows =
        [
            .. Reports
                .Structures(Commands.EveryStructure)
                .Select(type => new Row(type)
                {
                    PeriodS = periodS ?? DefaultPeriodS,
                    IsEnabled = periodS is not null && EnabledAtStart.Contains(type),
                }),
        ];
    }

    public Outcome Enable(Request request)
    {
        foreach (var row in RowsOf(request))
        {
            row.IsEnabled = true;
            row.DueS = double.NegativeInfinity;
        }

        _asker = request.Path;
        return Outcome.Done;
    }

    public Outcome Disable(Request request)
    {
        foreach (var row in RowsOf(request))
            row.IsEnabled = false;
        return Outcome.Done;
    }

    public Outcome SetPeriod(Request request)
    {
        ulong periodMs = request.Command.Whole("period_ms");
        if (periodMs < MinPeriodMs)
            throw new InvalidDataException($"period_ms is {periodMs}, expected at least {MinPeriodMs}");

        foreach (var row in RowsOf(request))
        {
            row.PeriodS = periodMs / MsPerS;
            row.DueS = double.NegativeInfinity;
        }

        return Outcome.Done;
    }

    public void Tick(Instant now, double monotonicS)
    {
        if (_asker is null && !_output.HasFixedPath)
            return;

        // Most ticks have nothing due, and allocate nothing.
        List<MessageType>? due = null;
        foreach (var row in _rows)
        {
            if (!row.IsEnabled || monotonicS < row.DueS)
                continue;
            row.MoveOn(monotonicS);
            due ??= [];
            due.Add(row.Structure);
        }

        if (due is null)
            return;
        foreach (var report in _housekeeping.Status(now, due))
            _output.Publish(report, _asker);
    }

    private Row[] RowsOf(Request request)
    {
        var structures = StatusCommands.StructuresOf(request);
        return Array.FindAll(_rows, row => structures.Contains(row.Structure));
    }

    private sealed class Row(MessageType structure)
    {
        public MessageType Structure => structure;

        public required double PeriodS { get; set; }

        public required bool IsEnabled { get; set; }

        public double DueS { get; set; } = double.NegativeInfinity;

        /// <summary>Keeps the beat, but does not make up for reports that were missed.</summary>
        public void MoveOn(double monotonicS)
        {
            bool hasMissedOne = monotonicS - DueS >= PeriodS;
            DueS = (hasMissedOne ? monotonicS : DueS) + PeriodS;
        }
    }
}
