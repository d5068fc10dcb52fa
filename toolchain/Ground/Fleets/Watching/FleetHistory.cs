using Fsw.Astro;
using Fsw.Scheduler.Plans;
using Fsw.Ttc.Dictionary;

namespace Fsw.Ground.Fleets.Watching;

/// <summary>A time in which a terminal had lock, on its own clock.</summary>
/// <param name="End">Null if it still had lock when its node was last heard.</param>
public sealed record FlownInterval(TerminalId Terminal, long Partner, Instant Start, Instant? End);

/// <summary>An event that a node has raised.</summary>
/// <param name="Number">Rises with each event that the watcher learns of, also across its restarts.</param>
public sealed record FleetEvent(long Number, long Node, Instant Time, Message Message)
{
    public string Name => Message.Type.Name;

    public Severity Severity => Events.SeverityOf(Message.Type);

    /// <summary>Empty where nothing need be done.</summary>
    public string WhatToDo => Message.Type.Response;
}

public enum CommandOutcome
{
    Pending,
    Completed,
    Refused,

    /// <summary>No verdict came, so it may or may not have run.</summary>
    Unknown,
}

/// <summary>A command that was sent to a node.</summary>
/// <param name="Number">Rises with each command, also across restarts.</param>
/// <param name="Cause">Why it was refused or is unknown, and otherwise empty.</param>
public sealed record FleetCommand(
    long Number,
    long Node,
    Instant SentAt,
    Message Message,
    CommandOutcome Outcome,
    string Cause
);
