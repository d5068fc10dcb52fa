using System.CommandLine;
using Fsw.Cli.Inputs;
using Fsw.Ground;
using Fsw.Ground.Explaining;
using Fsw.Ground.Networks;
using Fsw.Scheduler.Plans;
using Fsw.UserInput;

namespace Fsw.Cli.Explaining;

/// <summary>The options that say what fsw explain is asked about.</summary>
/// <param name="askedNode">The node that --node names. The same option also numbers a table's names.</param>
internal sealed class QuestionOptions(Func<ParseResult, string?> askedNode)
{
    private readonly Option<string> _from = new("--from", "--tx")
    {
        Description = "Ask about the windows from this node",
        HelpName = "node",
    };
    private readonly Option<string> _to = new("--to", "--rx")
    {
        Description = "Ask about the windows to this node",
        HelpName = "node",
    };
    private readonly PlanTimeOption _at = new(
        "--at",
        "Only the window, link or gap at this time",
        0,
        PlanLimits.HorizonS
    );
    private readonly PlanTimeOption _start = new("--start", "Only the time from this on", 0, PlanLimits.HorizonS);
    private readonly PlanTimeOption _end = new("--end", "Only the time before this", 1, PlanLimits.HorizonS);
    private readonly Option<int?> _terminal = CommandLine.Number(
        "--terminal",
        "With --node and --at, only this terminal",
        0,
        PlanLimits.TerminalsPerNode - 1
    );
    private readonly Option<string> _burst = new("--burst")
    {
        Description = "Ask about a burst: its place in the network file, from 1, or the name of its node",
        HelpName = "number|name",
    };

    public IEnumerable<Symbol> All => [_from, _to, _at.Option, _start.Option, _end.Option, _terminal, _burst];

    /// <summary>Refuses what makes no one question, before any time goes in scheduling.</summary>
    public void Check(ParseResult given)
    {
        bool hasNode = askedNode(given) is not null;
        bool hasPair = Has(_from) || Has(_to);
        bool hasSpan = Has(_start.Option) || Has(_end.Option);
        if (new[] { hasNode, hasPair, Has(_burst) }.Count(isAsked => isAsked) > 1)
        {
            throw new UsageException(
                "ask one question: --node, --from and --to, or --burst; times go in --start and --end"
            );
        }

        if ((hasSpan || Has(_at.Option)) && !hasNode && !hasPair)
            throw new UsageException("--at, --start and --end need --node, or --from and --to");
        if (hasSpan && Has(_at.Option))
            throw new UsageException("give either --at, or --start and --end");
        if (Has(_terminal) && !(hasNode && Has(_at.Option)))
            throw new UsageException("--terminal needs --node and --at");

        bool Has(Option option) => given.GetResult(option) is not null;
    }

    public IEnumerable<Explanation> Ask(ParseResult given, Explainer explainer, NodeNames names)
    {
        if (given.GetValue(_burst) is { } burst)
            return BurstsMeantBy(burst, explainer.Bursts, names).Select(explainer.OfBurst);

        var epoch = explainer.Schedule.Plan.Epoch;
        int? atS = (int?)_at.Seconds(given, epoch);
        int? startS = (int?)_start.Seconds(given, epoch);
        int? endS = (int?)_end.Seconds(given, epoch);
        if (startS >= endS)
            throw new UsageException("--start is not before --end");

        long? tx = NodeOf(_from.Name, given.GetValue(_from), explainer, names);
        long? rx = NodeOf(_to.Name, given.GetValue(_to), explainer, names);
        if (tx is not null && tx == rx)
            throw new UsageException("--from and --to are the same node");

        long? node = tx ?? rx ?? NodeOf("--node", askedNode(given), explainer, names);
        return (node, tx is null ? null : rx, atS, given.GetValue(_terminal)) switch
        {
            (null, _, _, _) => explainer.Survey(),
            ({ } sender, { } receiver, null, _) => [explainer.OfPair(sender, receiver, startS, endS)],
            ({ } sender, { } receiver, { } timeS, _) => [explainer.AtPair(sender, receiver, timeS)],
            ({ } id, null, null, _) => [explainer.OfNode(id, startS, endS)],
            ({ } id, null, { } timeS, null) => explainer.AtNode(id, timeS),
            ({ } id, null, { } timeS, { } terminal) => [explainer.AtTerminal(new(id, terminal), timeS)],
        };
    }

    private static long? NodeOf(string option, string? text, Explainer explainer, NodeNames names)
    {
        if (text is null)
            return null;

        if (names.Find(text) is not { } id)
        {
            bool isDate = PlanTime.Parse(text) is { Date: not null };
            string hint = isDate ? "times go in --at, --start and --end" : NamesOption.Hint(names, text);
            throw new InvalidDataException($"{option} is {Spelling.Quote(text)}, which is no node; {hint}");
        }

        if (!explainer.Knows(id))
            throw new InvalidDataException($"{option} is node {id}, which is not in the plan or the network file");
        return id;
    }

    private static int[] BurstsMeantBy(string text, IReadOnlyList<Burst> bursts, NodeNames names)
    {
        if (bursts.Count == 0)
            throw new InvalidDataException("--burst is given, and the plan has no [[bursts]]");
        if (int.TryParse(text, out int number) && number >= 1 && number <= bursts.Count)
            return [number];

        long? node = names.Find(text);
        var own = bursts
            .Index()
            .Where(each => node is not null && (each.Item.To == node || each.Item.Parts[0].Node == node));
        int[] numbers = [.. own.Select(each => each.Index + 1)];
        if (numbers.Length > 0)
            return numbers;
        throw new InvalidDataException(
            $"--burst is {Spelling.Quote(text)}, expected 1 to {bursts.Count}, or a node that has a burst"
        );
    }
}
