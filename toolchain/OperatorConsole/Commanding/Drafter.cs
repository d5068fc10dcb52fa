using Fsw.Astro;
using Fsw.Ground.Fleets;
using Fsw.Ground.Fleets.Watching;
using Fsw.OperatorConsole.Views;
using Fsw.Scheduler.Plans;
using Fsw.Ttc.Dictionary;
using Fsw.UserInput;

namespace Fsw.OperatorConsole.Commanding;

/// <summary>The dialog's fields, as the operator has filled them in.</summary>
/// <param name="Kind">"outage", "inhibit" or "safe".</param>
/// <param name="To">The node that is told of an outage.</param>
/// <param name="Setting">"yes" to inhibit or to enter safe mode, and "no" to undo that.</param>
internal sealed record CommandForm(
    string Kind,
    string Node,
    string Terminal = "",
    string Start = "now",
    string End = "",
    string? To = null,
    string Setting = ""
);

/// <summary>A command that is ready to be sent, and what it will do, in words.</summary>
internal sealed record CommandDraft(FleetNode To, Message Command, string Effect, string? Warning);

/// <summary>Checks a form against what is known of the fleet, and makes its command.</summary>
internal sealed class Drafter(Fleet fleet, FleetSnapshot snapshot)
{
    private const int AllTerminals = 255;
    private const double NotableLightTimeS = 5;

    /// <exception cref="InvalidDataException">A field is wrong. The message names it.</exception>
    public CommandDraft Draft(CommandForm form) =>
        form.Kind switch
        {
            "outage" => Outage(form),
            "inhibit" => Inhibit(form),
            "safe" => SafeMode(form),
            _ => throw Wrong("The kind", form.Kind, "outage, inhibit or safe"),
        };

    private static InvalidDataException Wrong(string field, string typed, string expected) =>
        new($"{field} is {Spelling.Quote(typed)}, expected {expected}");

    private static bool IsSet(CommandForm form) =>
        form.Setting is "yes" or "no" ? form.Setting == "yes" : throw Wrong("The action", form.Setting, "yes or no");

    private static Instant TimeOf(string field, string typed)
    {
        // Time 0 means now to a node.
        bool isTime = UtcText.TryParse(typed.Trim(), out var time) && time.UnixSeconds > 0;
        return isTime ? Instant.FromUnixSeconds(time.UnixSeconds) : throw Wrong(field, typed, UtcText.Expected);
    }

    private CommandDraft Outage(CommandForm form)
    {
        long node = NodeNumber.Parse(form.Node);
        var to = Listed(form.To ?? form.Node);
        int terminal = form.Terminal == $"{AllTerminals}" ? AllTerminals : TerminalOf(node, form.Terminal);
        bool startsNow = form.Start.Trim().Equals("now", StringComparison.OrdinalIgnoreCase);
        var start = startsNow ? default : TimeOf("The start", form.Start);
        var end = TimeOf("The end", form.End);
        var from = Instant.Later(start, snapshot.Now);
        if (end <= from)
            throw new InvalidDataException($"The end is {end}, expected a time after {from}");

        string name = fleet.Names.NameOrNumber(node);
        string what = terminal == AllTerminals ? $"all of {name}" : $"terminal {terminal} of {name}";
        string when = startsNow ? "when the command arrives" : $"{start}";
        string effect =
            $"Announces that {what} is out from {when} until {end}. {LinksLost(node, terminal, from, end)}"
            + "The node that is told passes it on to its peers, and they repair. It cannot be taken back.";
        return Drafted(to, Commands.AnnounceOutage.With(node, terminal, start, end), effect);
    }

    private CommandDraft Inhibit(CommandForm form)
    {
        var to = Listed(form.Node);
        int terminal = TerminalOf(to.Id, form.Terminal);
        bool inhibits = IsSet(form);
        string what = $"terminal {terminal} of {fleet.Names.NameOrNumber(to.Id)}";
        string effect = inhibits
            ? $"Turns off the laser of {what} and stows it, until you free it again. It flies no link meanwhile."
            : $"Frees {what}. It goes back to its schedule, and its laser may come on at once.";
        return Drafted(to, Commands.InhibitTerminal.With(terminal, inhibits), effect);
    }

    private CommandDraft SafeMode(CommandForm form)
    {
        var to = Listed(form.Node);
        bool isSafe = IsSet(form);
        string name = fleet.Names.NameOrNumber(to.Id);
        string effect = isSafe
            ? $"Turns off every laser of {name} and stows its terminals, until you end safe mode. It flies no link "
                + "and makes no repair meanwhile."
            : $"Ends safe mode on {name}. It goes back to its schedule, and its lasers may come on at once.";
        return Drafted(to, Commands.SetSafeMode.With(isSafe), effect);
    }

    private FleetNode Listed(string number) =>
        fleet.NodeOf(NodeNumber.Parse(number)) ?? throw new InvalidDataException($"{fleet.Path} has no node {number}");

    private int TerminalOf(long node, string typed)
    {
        int count = Roster.Of(fleet, snapshot).Find(member => member.Id == node)?.Terminals ?? 0;
        if (count == 0)
            throw new InvalidDataException($"No terminal of node {fleet.Names.Label(node)} is known yet");
        bool isTerminal = int.TryParse(typed, out int terminal) && terminal >= 0 && terminal < count;
        return isTerminal ? terminal : throw Wrong("The terminal", typed, $"0 to {count - 1}");
    }

    private string LinksLost(long node, int terminal, Instant from, Instant end)
    {
        if (snapshot.Plan is not { } plan)
            return "";

        int lost = plan.Links.Count(IsLost);
        return lost == 1 ? "That time holds 1 link. " : $"That time holds {lost} links. ";

        bool IsLost(FleetLink placed)
        {
            Link link = placed.Link;
            if (!link.Has(node) || (terminal != AllTerminals && link.EndOf(node).Index != terminal))
                return false;
            int shiftS = link.Rx.Node == node ? placed.ShiftS : 0;
            return placed.Start.PlusSeconds(shiftS) < end && from < placed.End.PlusSeconds(shiftS);
        }
    }

    private CommandDraft Drafted(FleetNode to, Message command, string effect)
    {
        List<string> warnings = [];
        string name = fleet.Names.NameOrNumber(to.Id);
        if (snapshot.Nodes.Any(view => view.Node.Id == to.Id && view.IsStale))
            warnings.Add($"{name} is not answering, so the command may not arrive.");
        if (to.LightTimeS >= NotableLightTimeS)
            warnings.Add($"It takes {to.LightTimeS:0} s to reach {name}, and the answer as long again.");
        return new(to, command, effect, warnings.Count > 0 ? string.Join(' ', warnings) : null);
    }
}
