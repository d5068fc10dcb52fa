using System.CommandLine;
using Fsw.Astro;
using Fsw.Ground;
using Fsw.Ground.ContactPlans;
using Fsw.UserInput;

namespace Fsw.Cli.Inputs;

/// <summary>The options that settle what a contact plan's file leaves open. They need no network file.</summary>
internal sealed class PlanFileOptions
{
    private readonly Option<PlanDialect?> _dialect = CommandLine.Choice<PlanDialect>(
        "--dialect",
        "The plan's format, where its content does not tell"
    );
    private readonly Option<Instant?> _epoch = CommandLine.Time(
        "--epoch",
        "When the plan starts: what its relative times count from"
    );
    private readonly Option<ContactClock?> _clock = CommandLine.Choice<ContactClock>(
        "--clock",
        "Whose clock the plan's times are on: when the light leaves, or when it arrives [default: sender]"
    );
    private readonly Option<DateOrder?> _dateOrder = CommandLine.Choice<DateOrder>(
        "--date-order",
        "How to read a date such as 03/04/2027"
    );
    private readonly Option<DecimalMark?> _decimal = CommandLine.Choice<DecimalMark>(
        "--decimal",
        "The decimal mark in a number such as 1,250"
    );
    private readonly Option<string[]> _columns = new("--column")
    {
        Description = "What a table's column holds, by its heading or its number, such as Dish=to or 3=rate_mbps",
        HelpName = "heading=meaning",
    };
    private readonly Option<string[]> _nodes = new("--node")
    {
        Description = "The number of a node that a table calls by name",
        HelpName = "name=number",
    };
    private readonly Option<string> _nodesFile = new("--nodes-file")
    {
        Description = "A CCSDS scenario's nodes.json, which numbers a table's names [default: the scenario's own]",
        HelpName = "file",
    };
    private readonly Option<bool> _skipReversed = new("--skip-reversed")
    {
        Description = "Leave out contacts that end before they start",
    };
    private readonly Option<bool> _bothWays = new("--both-ways")
    {
        Description = "List each contact from its receiver to its sender too",
    };
    private readonly TableOptions _table = new();
    private bool _nodeMayBeAsked;

    public IEnumerable<Symbol> All =>
        [
            _dialect,
            _epoch,
            _clock,
            _dateOrder,
            _decimal,
            _columns,
            .. _table.All,
            _nodes,
            _nodesFile,
            _bothWays,
            _skipReversed,
        ];

    /// <summary>Prints notes for the user on standard error.</summary>
    public static void Tell(IEnumerable<string> notes)
    {
        foreach (string note in notes)
            Messages.Note(note);
    }

    public void LetNodeBeAsked()
    {
        _nodeMayBeAsked = true;
        _nodes.Description = "Ask about this node. As name=number, it numbers a node that a table calls by name";
        _nodes.HelpName = "node";
    }

    /// <summary>The value of --node that gives no name its number, or null.</summary>
    public string? AskedNode(ParseResult given) =>
        (given.GetValue(_nodes) ?? []).Where(IsAskedNode).ToArray() switch
        {
            [] => null,
            [var only] => only,
            _ => throw new UsageException("--node asks about one node at a time"),
        };

    /// <summary>Reads the plan, and prints its notes on standard error.</summary>
    /// <param name="names">The names in the network file, if there is one.</param>
    public ContactPlan Read(ParseResult given, string[] paths, IEnumerable<(string Name, long Id)>? names = null)
    {
        var nodes = NamedNodes(given, names);
        var columns = ColumnMeanings(given);
        var settings = new PlanSettings
        {
            Dialect = given.GetValue(_dialect),
            Epoch = given.GetValue(_epoch),
            Clock = given.GetValue(_clock),
            DateOrder = given.GetValue(_dateOrder),
            DecimalMark = given.GetValue(_decimal),
            SkipsReversed = given.GetValue(_skipReversed),
            ListsBothWays = given.GetValue(_bothWays),
            Columns = columns,
            Nodes = nodes,
            NodesFile = given.GetValue(_nodesFile),
        };
        settings = _table.AddTo(settings, given);
        var plan = ProgressBar.While("Reading", () => ContactPlan.ReadAll(paths, settings));
        Tell(plan.Notes);
        return plan;
    }

    private bool IsAskedNode(string text)
    {
        int equalsAt = text.LastIndexOf('=');
        return _nodeMayBeAsked && (equalsAt <= 0 || !long.TryParse(text.AsSpan(equalsAt + 1), out _));
    }

    /// <summary>Each KEY=VALUE that an option is given. A key may hold "=" too.</summary>
    private List<(string Key, string Value)> Pairs(ParseResult given, Option<string[]> option)
    {
        List<(string Key, string Value)> pairs = [];
        foreach (string text in given.GetValue(option) ?? [])
        {
            if (option == _nodes && IsAskedNode(text))
                continue;

            int equalsAt = text.LastIndexOf('=');
            if (equalsAt <= 0)
            {
                string expected = option.HelpName!.ToUpperInvariant();
                throw new UsageException($"{option.Name} is \"{text}\", expected {expected}");
            }

            pairs.Add((text[..equalsAt].Trim(), text[(equalsAt + 1)..].Trim()));
        }

        return pairs;
    }

    /// <summary>The network file's names, then those of --node. Null where there is neither.</summary>
    private List<(string Name, long Id)>? NamedNodes(ParseResult given, IEnumerable<(string Name, long Id)>? ofNetwork)
    {
        var pairs = Pairs(given, _nodes);
        if (ofNetwork is null && pairs.Count == 0)
            return null;

        List<(string Name, long Id)> nodes = [.. ofNetwork ?? []];
        foreach (var (name, number) in pairs)
        {
            if (!long.TryParse(number, out long id) || id < 0)
                throw new UsageException($"--node gives {name} \"{number}\", expected a node number");
            nodes.Add((name, id));
        }

        return nodes;
    }

    private List<(string Heading, string Meaning)> ColumnMeanings(ParseResult given)
    {
        var columns = Pairs(given, _columns);
        return [.. columns.Select(column => (column.Key, TableOptions.CheckedMeaning(column.Value, _columns.Name)))];
    }
}
