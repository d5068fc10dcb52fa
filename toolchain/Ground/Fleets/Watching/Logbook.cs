using System.Text.Json;
using Fsw.Astro;
using Fsw.Ttc.Dictionary;

namespace Fsw.Ground.Fleets.Watching;

/// <summary>A fleet's events, locks and commands, and the journal that keeps them. Any thread may use it.</summary>
internal sealed class Logbook : IDisposable
{
    private readonly Lock _gate = new();
    private readonly Journal? _journal;
    private readonly EventBook _events;
    private readonly LockBook _locks;
    private readonly CommandBook _commands;

    /// <param name="folder">Null to keep nothing.</param>
    public Logbook(string? folder)
    {
        _journal = folder is null ? null : new Journal(folder);
        _events = new EventBook(entry => _journal?.Append(entry));
        _locks = new LockBook(entry => _journal?.Append(entry));
        _commands = new CommandBook(entry => _journal?.Append(entry, isUrgent: true));
        _journal?.Replay(Replay);
        Tidy();
    }

    public string? Trouble => _journal?.Trouble;

    public (IReadOnlyList<FlownInterval>, IReadOnlyList<FleetEvent>, IReadOnlyList<FleetCommand>) Read()
    {
        lock (_gate)
            return (_locks.Flown, _events.All, _commands.All);
    }

    /// <summary>Says whether the event is new.</summary>
    public bool Take(long node, Instant time, Message raised)
    {
        lock (_gate)
        {
            _locks.Take(node, time, raised);
            return _events.Add(node, time, raised);
        }
    }

    /// <inheritdoc cref="LockBook.Take(NodeStatus, Instant)"/>
    public void Take(NodeStatus status, Instant wholeSince)
    {
        lock (_gate)
            _locks.Take(status, wholeSince);
    }

    public FleetCommand Begin(long node, Instant now, Message message)
    {
        lock (_gate)
            return _commands.Begin(node, now, message);
    }

    public void Update(FleetCommand command)
    {
        lock (_gate)
            _commands.Update(command);
    }

    /// <summary>Keeps the journal within its bound.</summary>
    public void Tidy()
    {
        lock (_gate)
            _journal?.Tidy(() => _events.Entries.Concat(_locks.Entries).Concat(_commands.Entries));
    }

    public void Dispose()
    {
        lock (_gate)
            _journal?.Dispose();
    }

    private void Replay(JsonElement line)
    {
        string? kind = line.Kind();
        if (kind == EventBook.Kind)
            _events.Replay(line);
        else if (kind == CommandBook.Kind)
            _commands.Replay(line);
        else if (kind is LockBook.ChangeKind or LockBook.HeardKind)
            _locks.Replay(line);
    }
}
