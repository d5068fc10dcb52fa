using System.Text.Json;
using Fsw.Astro;
using Fsw.Ttc.Dictionary;

namespace Fsw.Ground.Fleets.Watching;

/// <summary>The latest commands, with their outcomes.</summary>
internal sealed class CommandBook(Action<JournalEntry> record)
{
    public const string Kind = "command";

    private const int MaxCommands = 1000;

    private readonly SortedList<long, FleetCommand> _commands = [];
    private FleetCommand[]? _all;

    public IReadOnlyList<FleetCommand> All => _all ??= [.. _commands.Values];

    public IEnumerable<JournalEntry> Entries => All.Select(EntryOf);

    public FleetCommand Begin(long node, Instant now, Message message)
    {
        long number = _commands.Count > 0 ? _commands.Keys[^1] + 1 : 1;
        var command = new FleetCommand(number, node, now, message, CommandOutcome.Pending, Cause: "");
        Update(command);
        return command;
    }

    public void Update(FleetCommand command)
    {
        Keep(command);
        record(EntryOf(command));
    }

    public void Replay(JsonElement line)
    {
        var outcome = Enum.Parse<CommandOutcome>(line.GetProperty("outcome").GetString() ?? "");
        string cause = line.GetProperty("cause").GetString() ?? "";
        if (outcome == CommandOutcome.Pending)
        {
            outcome = CommandOutcome.Unknown;
            cause = "the console stopped before the verdict came";
        }

        var message = line.Message(Commands.All);
        Keep(new FleetCommand(line.Whole("number"), line.Whole("node"), line.Time(), message, outcome, cause));
    }

    private static JournalEntry EntryOf(FleetCommand command) =>
        json =>
        {
            json.WriteHead(Kind, command.Node, command.SentAt);
            json.WriteNumber("number", command.Number);
            json.WriteMessage(command.Message);
            json.WriteString("outcome", $"{command.Outcome}");
            json.WriteString("cause", command.Cause);
        };

    private void Keep(FleetCommand command)
    {
        _commands[command.Number] = command;
        if (_commands.Count > MaxCommands)
            _commands.RemoveAt(0);
        _all = null;
    }
}
