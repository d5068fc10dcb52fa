using Fsw.Astro;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;

namespace Fsw.Ttc.Station;

/// <summary>
/// The ground's procedures: each sends until it is answered. A refusal is an <see cref="InvalidDataException"/> with
/// the spacecraft's cause.
/// </summary>
public sealed class GroundStation
{
    private const int StructureCount = 1;

    private readonly StationLink _link;
    private readonly FileTransfers _transfers;
    private int _allStructures = Commands.EveryStructure;
    private bool _hasOverview = true;

    /// <summary>On the signed link.</summary>
    public GroundStation(IRadio radio, LinkKey key, StationSettings settings)
        : this(radio, new SignedLink(key), settings) { }

    public GroundStation(IRadio radio, ILinkSecurity security, StationSettings settings)
    {
        _link = new StationLink(radio, security, settings);
        _transfers = new FileTransfers(_link, settings, command => Run(command));
    }

    /// <summary>Called with each event that comes down, and its time on board.</summary>
    public Action<Instant, Message>? EventReceived
    {
        get => _link.EventReceived;
        set => _link.EventReceived = value;
    }

    /// <summary>Reads a report or an event, and its time on board.</summary>
    public static (Instant Time, Message Message) Decode(ReadOnlySpan<byte> packet) => StationLink.Decode(packet);

    /// <summary>Runs a command at most once, and gives the packets that it produced.</summary>
    public IReadOnlyList<Message> Run(Message command) => TryRun(command) ?? throw OutcomeUnknown(command);

    /// <summary>The same, and gives null if the node no longer knows whether the command ran.</summary>
    public IReadOnlyList<Message>? TryRun(Message command) => new CommandExchange(_link, command).Run();

    /// <summary>Every housekeeping structure that the daemon has.</summary>
    public IReadOnlyList<Message> Status()
    {
        try
        {
            return Run(Commands.ReportStatus.With(StructureCount, _allStructures));
        }
        catch (InvalidDataException) when (_allStructures != Commands.FirstStructures)
        {
            // The first release's daemon knows no other number for all.
            _allStructures = Commands.FirstStructures;
            return Status();
        }
    }

    /// <summary>The structures of the overview, or all from a daemon that has none.</summary>
    public IReadOnlyList<Message> Overview()
    {
        try
        {
            return _hasOverview
                ? Run(Commands.ReportStatus.With(StructureCount, Commands.OverviewStructures))
                : Status();
        }
        catch (InvalidDataException) when (_hasOverview)
        {
            _hasOverview = false;
            return Status();
        }
    }

    /// <summary>
    /// Sends a file, and gives the command that loads it. The same file always makes the same transfer, so it can
    /// resume.
    /// </summary>
    /// <param name="progress">Called with the part that has gone, from 0 to 1.</param>
    public Message Upload(byte[] file, bool resumes = false, Action<double>? progress = null) =>
        _transfers.Upload(file, resumes, progress);

    /// <summary>Runs a load. If a restart loses its verdict, it loads again unless the plan is there.</summary>
    /// <param name="planId">Gives the id that the file states. It is not asked for a file that is refused.</param>
    public void Load(Message load, Func<uint> planId)
    {
        while (TryRun(load) is null)
        {
            if (Summary().Whole("loaded_plan") == planId())
                return;
        }
    }

    /// <summary>Activates a plan. If a restart loses the verdict, the status may still show that it ran.</summary>
    /// <param name="at">Time 0 for as soon as it can be.</param>
    public void Activate(uint planId, Instant at)
    {
        var command = Commands.ActivatePlan.With(planId, at);
        if (TryRun(command) is not null)
            return;

        var summary = Summary();
        var from = summary.Time("latest_plan_from");
        bool isAtItsTime = at == default ? from <= summary.Time("time") : from == at;
        if (summary.Whole("latest_plan") != planId || !isAtItsTime)
            throw OutcomeUnknown(command);
    }

    /// <summary>The schedule in force, as JSON.</summary>
    public byte[] DownloadSchedule() => _transfers.Download(Commands.SendSchedule);

    /// <inheritdoc cref="DownloadSchedule()"/>
    /// <param name="progress">Called with the part that has come, from 0 to 1.</param>
    public byte[] DownloadSchedule(Action<double> progress) => _transfers.Download(Commands.SendSchedule, [], progress);

    /// <summary>A packed plan that is on board.</summary>
    public byte[] DownloadPlan(uint planId) => _transfers.Download(FleetMessages.SendPlan, planId);

    /// <summary>The file of the node's own links.</summary>
    public byte[] DownloadLinks() => _transfers.Download(FleetMessages.SendLinks);

    /// <summary>The events that the node has kept, with their times. One from a later version is left out.</summary>
    /// <param name="after">How many events from the daemon's start to leave out.</param>
    public IReadOnlyList<(Instant Time, Message Message)> DownloadEvents(long after) =>
        StationLink.DecodeEvents(_transfers.Download(FleetMessages.SendEvents, after));

    /// <summary>Takes in events for a while.</summary>
    public void Watch(double durationS)
    {
        double untilS = _link.NowS + durationS;
        Reception? reception;
        do
        {
            _link.RestartTimeout();
            reception = _link.Listen(untilS);
        } while (reception is not null || _link.NowS < untilS);
    }

    private Message Summary() =>
        Run(Commands.ReportStatus.With(StructureCount, Reports.Summary.Id!)) is [var summary]
            ? summary
            : throw new InvalidDataException($"{_link.Name} gave no summary");

    private InvalidDataException OutcomeUnknown(Message command) =>
        new(
            $"the outcome of {command.Type.Name} is unknown: {_link.Name} has restarted or no longer remembers it, "
                + "and will not run it now; read its status before you send it again"
        );
}
