using Fsw.Ground.Fleets;
using Fsw.Ground.Fleets.Watching;
using Fsw.OperatorConsole.Commanding;
using Fsw.Ttc.Dictionary;

namespace Fsw.OperatorConsole.Views;

/// <summary>The latest events and commands, the newest first, and how many older ones there are.</summary>
internal sealed record LogView(
    EventRow[] Events,
    int OlderEvents,
    int HighEvents,
    CommandRow[] Commands,
    int OlderCommands
)
{
    private const int MaxRows = 200;

    public static LogView Of(Fleet fleet, FleetSnapshot snapshot, Severity least)
    {
        FleetEvent[] events = [.. snapshot.Events.Where(raised => raised.Severity >= least)];
        var commands = snapshot.Commands;
        return new(
            [.. events.TakeLast(MaxRows).Reverse().Select(raised => EventRow.Of(raised, fleet, snapshot.Plan))],
            Math.Max(0, events.Length - MaxRows),
            events.Count(raised => raised.Severity == Severity.High),
            [.. commands.TakeLast(MaxRows).Reverse().Select(command => CommandRow.Of(command, fleet))],
            Math.Max(0, commands.Count - MaxRows)
        );
    }
}

/// <param name="Advice">What to do, or empty.</param>
internal sealed record EventRow(double Time, string Node, string Severity, string Text, string Advice)
{
    public static EventRow Of(FleetEvent raised, Fleet fleet, FleetPlan? plan) =>
        new(
            raised.Time.ForPage(),
            fleet.Names.NameOrNumber(raised.Node),
            raised.Severity.ToString().ToLowerInvariant(),
            EventText.Of(raised, fleet.Names, plan),
            IsAnnouncedOutage(raised.Message) ? "" : raised.WhatToDo
        );

    // The dictionary's advice for any outage is to announce it.
    private static bool IsAnnouncedOutage(Message message) =>
        message.Type == RepairMessages.OutageKnown && message.Show("certainty") == "announced";
}

internal sealed record CommandRow(long Number, double Time, string Node, string Text, string Outcome, string Cause)
{
    public static CommandRow Of(FleetCommand command, Fleet fleet) =>
        new(
            command.Number,
            command.SentAt.ForPage(),
            fleet.Names.NameOrNumber(command.Node),
            CommandText.Of(command.Message),
            command.Outcome.ToString().ToLowerInvariant(),
            command.Cause
        );
}
