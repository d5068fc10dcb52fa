using Fsw.Ground.ContactPlans;
using Fsw.Scheduler.Plans;

namespace Fsw.Ground.Networks;

/// <summary>Guesses a network file from a contact plan, for the operator to edit.</summary>
public static class NetworkDraft
{
    private const int MaxDoubtsShown = 6;

    private const string TrafficTerms = $"""
        # Data flows from a source to the ground, directly or through any number of relays.
        {TrafficKeys.ModelLine}
        light_time = true
        # wait_price_per_h = 0.05  # the Tbit that it costs to hold one Tbit for an hour
        # min_link_s = 120  # the shortest link to make
        """;

    private const string TrafficOfSource = """
        # A source has endless data until it is given a produces_mbps.
        # produces_mbps = 10
        # buffer_tbit = 2
        # laser = { on_s = 1200, in_s = 6000 }
        """;

    /// <summary>Drafts a network of the paper's model.</summary>
    /// <param name="givenRoles">The roles that the operator knows. A later one counts over an earlier.</param>
    public static string Write(ContactPlan plan, IReadOnlyList<(IdRange Ids, NodeRole Role)> givenRoles) =>
        Write(plan, givenRoles, PlanModel.Paper);

    /// <param name="givenRoles">The roles that the operator knows. A later one counts over an earlier.</param>
    public static string Write(
        ContactPlan plan,
        IReadOnlyList<(IdRange Ids, NodeRole Role)> givenRoles,
        PlanModel model
    ) => WriteWithNotes(plan, givenRoles, model).Text;

    /// <param name="givenRoles">The roles that the operator knows. A later one counts over an earlier.</param>
    /// <param name="givenModel">Null for the paper's, unless a source needs a chain of relays.</param>
    /// <returns>The file, and what the operator must decide or should know.</returns>
    public static (string Text, IReadOnlyList<string> Notes) WriteWithNotes(
        ContactPlan plan,
        IReadOnlyList<(IdRange Ids, NodeRole Role)> givenRoles,
        PlanModel? givenModel
    )
    {
        Contact[] contacts = plan.BetweenNodes();
        RefuseNodeZero(contacts, plan.Path);
        long[] ids = [.. contacts.SelectMany(contact => new[] { contact.Tx, contact.Rx }).Distinct().Order()];
        RefuseRolesOfAbsentNodes(givenRoles, ids, plan.Path);

        var guess = new RoleGuess(ids, contacts, [.. DescribedRoles.Of(plan, ids), .. givenRoles]);
        bool needsChains = guess.NeedsChains();
        var model = givenModel ?? (needsChains ? PlanModel.Traffic : PlanModel.Paper);
        List<string> notes = [];
        if (guess.Doubted.Length > 0)
            notes.Add(DoubtNote(plan, guess));
        if (needsChains && givenModel != PlanModel.Traffic)
            notes.Add(ChainNote(plan, model));
        return (Text(plan, contacts, guess.Roles, model), notes);
    }

    private static string DoubtNote(ContactPlan plan, RoleGuess guess)
    {
        var names = new NodeNames(plan.Names.Select(node => (node.Value, node.Key)));
        var shown = guess.Doubted.Take(MaxDoubtsShown).Select(id => $"{names.Label(id)} as {guess.Roles[id].Name()}");
        string others =
            guess.Doubted.Length > MaxDoubtsShown ? $" and {guess.Doubted.Length - MaxDoubtsShown} more" : "";
        return $"{plan.Path}: the contacts do not show every role, and the draft guesses {string.Join(", ", shown)}"
            + $"{others}; give the roles with --sources, --relays and --ground";
    }

    private static string ChainNote(ContactPlan plan, PlanModel model)
    {
        string effect =
            model == PlanModel.Traffic
                ? $"so the draft has {TrafficKeys.ModelLine}"
                : "which the paper's model does not allow; draft with --model traffic";
        return $"{plan.Path}: a source reaches the ground only through a chain of relays, {effect}";
    }

    private static string Text(
        ContactPlan plan,
        Contact[] contacts,
        IReadOnlyDictionary<long, NodeRole> roles,
        PlanModel model
    )
    {
        long[] ids = [.. roles.Keys.Order()];
        var bodies = BodyGuess.For(ids.OrderByDescending(id => roles[id]), contacts);
        var runs = Runs(ids, id => new NodeKind(roles[id], bodies[id], plan.Names.ContainsKey(id)));
        bool planHasRates = contacts.All(contact => contact.RateBitsPerS < double.PositiveInfinity);
        var tables = runs.Select(run => NodeTable(run, plan, planHasRates, model));
        if (model == PlanModel.Traffic)
            tables = tables.Concat(ids.Where(id => roles[id] != NodeRole.Ground).Take(1).Select(BurstExample));
        return $"""
            # A draft. Check each role and body, which are guesses, and put in your terminals' figures.
            {(model == PlanModel.Traffic ? TrafficTerms : PaperTerms())}

            {string.Join("\n\n", tables)}

            """;
    }

    private static string PaperTerms() =>
        $"""
            # Data flows from a source to the ground, directly or through one relay.
            # For finite data, deadlines, each contact's own rate and chains of relays, draft with --model traffic.
            light_time = true
            fairness = {PaperFigures.Fairness}
            """;

    private static string BurstExample(long node) =>
        $"""
            # Urgent data, with the seconds at which it appears and is due:
            # [[bursts]]
            # node = {node}
            # at = 0
            # due = 1800
            # gbit = 20
            """;

    private static void RefuseNodeZero(Contact[] contacts, string path)
    {
        var withZero = Array.Find(contacts, contact => contact.Tx == 0 || contact.Rx == 0);
        if (withZero is not null)
            throw new InvalidDataException($"{withZero.PlaceIn(path)}: found node 0, but a network's nodes start at 1");
    }

    private static void RefuseRolesOfAbsentNodes(
        IReadOnlyList<(IdRange Ids, NodeRole Role)> givenRoles,
        long[] ids,
        string path
    )
    {
        foreach (var (range, _) in givenRoles)
        {
            if (ids.Any(range.Contains))
                continue;
            throw new InvalidDataException(
                $"{path}: a role is given to {range}, but no contact joins such a node to another"
            );
        }
    }

    private static List<NodeRun> Runs(long[] ids, Func<long, NodeKind> kindOf)
    {
        List<NodeRun> runs = [];
        foreach (long id in ids)
        {
            var kind = kindOf(id);
            var last = runs.LastOrDefault();
            if (last is not null && last.Kind == kind && last.Ids[^1] + 1 == id)
                last.Ids.Add(id);
            else
                runs.Add(new(kind, [id]));
        }

        return runs;
    }

    private static string NodeTable(NodeRun run, ContactPlan plan, bool planHasRates, PlanModel model)
    {
        var (role, body, isNamed) = run.Kind;
        string namesLine = isNamed ? $"\nnames = [{QuotedNames(run.Ids, plan)}]" : "";
        int terminals = role == NodeRole.Relay ? 2 : 1;
        double rateMbps = body == BodyGuess.Earth ? PaperFigures.NearRateMbps : PaperFigures.DeepSpaceRateMbps;
        string rateLine = planHasRates ? "# With no rate_mbps, the plan's rates count." : $"rate_mbps = {rateMbps}";
        string trafficLines = model == PlanModel.Traffic && role == NodeRole.Source ? $"\n{TrafficOfSource}" : "";
        return $"""
            [[nodes]]
            ids = "{new IdRange(run.Ids[0], run.Ids[^1])}"{namesLine}
            role = "{role.Name()}"
            body = "{body}"
            terminals = {terminals}
            slew_deg_s = {PaperFigures.DeepSpaceSlewDegPerS}
            {rateLine}{trafficLines}
            """;
    }

    private static string QuotedNames(List<long> ids, ContactPlan plan) =>
        string.Join(", ", ids.Select(id => Quoted(plan.Names[id])));

    private static string Quoted(string name) => $"\"{string.Concat(name.Select(Escaped))}\"";

    private static string Escaped(char letter)
    {
        bool needsEscape = letter is '"' or '\\' || char.IsControl(letter);
        return needsEscape ? $"\\u{(int)letter:X4}" : $"{letter}";
    }

    private readonly record struct NodeKind(NodeRole Role, string Body, bool IsNamed);

    /// <summary>Nodes of one kind that are numbered in a row, and so can share a table.</summary>
    private sealed record NodeRun(NodeKind Kind, List<long> Ids);
}
