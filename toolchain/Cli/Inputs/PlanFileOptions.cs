using System.CommandLine;
using Fsw.Astro;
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
        Description = "What a table's column holds, such as Station=to or Rate=rate_mbps",
        HelpName = "heading=meaning",
    };
    private readonly Option<string[]> _nodes = new("--node")
    {
        Description = "The number of a node that a table calls by name",
        HelpName = "name=number",
    };
    private readonly Option<bool> _skipReversed = new("--skip-reversed")
    {
        Description = "Leave out contacts that end before they start",
    };

    public IEnumerable<Symbol> All => [_dialect, _epoch, _dateOrder, _decimal, _columns, _nodes, _skipReversed];

    public static void Tell(IEnumerable<string> notes)
    {
        foreach (string note in notes)
            Console.Error.WriteLine($"fsw: {note}");
    }

    /// <summary>Reads the plan, and prints its notes on standard error.</summary>
    /// <param name="names">The names in the network file, if there is one.</param>
    public ContactPlan Read(ParseResult given, string path, IEnumerable<(string Name, long Id)>? names = null)
    {
        (string, long)[] nodes =
        [
            .. Pairs(given, _nodes)
                .Select(pair =>
                    (
                        pair.Key,
                        long.TryParse(pair.Value, out long id) && id >= 0
                            ? id
                            : throw new UsageException(
                                $"--node gives {pair.Key} \"{pair.Value}\", expected a node number"
                            )
                    )
                ),
        ];
        var columns = Pairs(given, _columns);
        if (
            columns.Select(column => column.Value).FirstOrDefault(meaning => !PlanSettings.IsMeaning(meaning)) is
            { } unknown
        )
        {
            throw new UsageException(
                $"--column has the meaning \"{unknown}\", expected from, to, start, end, duration, rate, range or confidence, with any unit, or ignore"
            );
        }

        var plan = ContactPlan.Read(
            path,
            new()
            {
                Dialect = given.GetValue(_dialect),
                Epoch = given.GetValue(_epoch),
                DateOrder = given.GetValue(_dateOrder),
                DecimalMark = given.GetValue(_decimal),
                SkipsReversed = given.GetValue(_skipReversed),
                Columns = columns,
                Nodes = names is null && nodes.Length == 0 ? null : [.. names ?? [], .. nodes],
            }
        );
        Tell(plan.Notes);
        return plan;
    }

    private static (string Key, string Value)[] Pairs(ParseResult given, Option<string[]> option) =>
        [
            .. (given.GetValue(option) ?? []).Select(text =>
                text.LastIndexOf('=') is > 0 and var at
                    ? (text[..at].Trim(), text[(at + 1)..].Trim())
                    : throw new UsageException(
                        $"{option.Name} is \"{text}\", expected {option.HelpName!.ToUpperInvariant()}"
                    )
            ),
        ];
}
