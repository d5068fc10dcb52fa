using System.CommandLine;
using Fsw.Astro;
using Fsw.BundleAgent.Routing;
using Fsw.Cli.Inputs;
using Fsw.Ground;
using Fsw.Ground.ContactPlans;
using Fsw.Ground.Networks;
using Fsw.UserInput;
using AgentContact = Fsw.BundleAgent.Contacts.Contact;

namespace Fsw.Cli.Bundles;

internal sealed class RouteCommand
{
    private readonly Argument<string[]> _plan = PlanOptions.PlanFilesArgument();
    private readonly PlanFileOptions _file = new();
    private readonly Option<string> _from = new("--from")
    {
        Description = "The node that has the bundle",
        Required = true,
        HelpName = "node",
    };
    private readonly Option<string> _to = new("--to")
    {
        Description = "Its destination, or several with commas between, of which any will do",
        Required = true,
        HelpName = "node",
    };
    private readonly PlanTimeOption _at = new("--at", "When it sets out", 0, int.MaxValue) { TakesFractions = true };
    private readonly NamesOption _names = new();
    private readonly Option<int> _maxRoutes = CommandLine.Number(
        "--most",
        "How many routes to show",
        least: 1,
        most: 100_000,
        byDefault: 20
    );
    private readonly Option<bool> _asJson = JsonOutput.Option();

    private IEnumerable<Symbol> Inputs =>
        [_plan, _from, _to, _at.Option, _maxRoutes, _asJson, _names.Option, .. _file.All];

    public static Command Create()
    {
        var route = new RouteCommand();
        var command = CommandLine.Command(
            "route",
            "Show the routes through a contact plan, best first, as contact graph routing ranks them.",
            "fsw route contacts.ionrc --from 1 --to 5",
            route.Inputs
        );
        return command.Doing(route.Run);
    }

    /// <param name="text">A node's number or its name.</param>
    private static long NodeOf(ContactPlan plan, NodeNames names, string text)
    {
        if (long.TryParse(text, out long number) && HasContact(number))
            return number;
        if (names.IdNamed(text) is { } named && HasContact(named))
            return named;

        string hint = names.Find(text) is null ? $"; {NamesOption.Hint(names, text)}" : "";
        throw new InvalidDataException($"{plan.Path}: no contact has node \"{text}\"{hint}");

        bool HasContact(long node) => plan.Contacts.Any(contact => contact.Tx == node || contact.Rx == node);
    }

    private static AgentContact ForAgent(Contact contact)
    {
        var start = Instant.FromUnixSeconds(contact.StartS);
        var end = Instant.FromUnixSeconds(contact.EndS);
        double rateBitsPerS = contact.RateBitsPerS ?? double.PositiveInfinity;
        return new(contact.Tx, contact.Rx, start, end, rateBitsPerS, contact.RangeS ?? 0);
    }

    private void Run(ParseResult given)
    {
        var ofNetwork = _names.Read(given);
        var plan = _file.Read(given, given.GetRequiredValue(_plan), ofNetwork.All.Count > 0 ? ofNetwork.All : null);
        var names = ofNetwork.With(plan);
        var legend = new PlanLegend(names, plan.Epoch);
        Messages.Legend = legend;
        long source = NodeOf(plan, names, given.GetRequiredValue(_from));
        long[] targets = [.. given.GetRequiredValue(_to).Split(',').Select(text => NodeOf(plan, names, text))];
        if (targets.Contains(source))
            throw new UsageException($"--from and --to both have node {source}");

        var graph = new ContactGraph(plan.Contacts.Select(ForAgent));
        var departure = RouteDisplay.PlanStart.PlusSeconds(_at.Seconds(given, plan.Epoch) ?? 0);
        int maxRoutes = given.GetValue(_maxRoutes);

        // One more than is shown tells whether there are more.
        Route[] found = [.. graph.Routes(source, targets, departure).Take(maxRoutes + 1)];
        if (found.Length > maxRoutes)
            Console.Error.WriteLine($"fsw: there are more than these {maxRoutes} routes; --most shows more");
        if (found.Length == 0)
            Messages.Note($"there is no route from {source} to {string.Join(" or ", targets)}");

        Route[] shown = [.. found.Take(maxRoutes)];
        if (given.GetValue(_asJson))
            JsonOutput.PrintLine(names, json => RouteDisplay.WriteJson(json, shown, legend));
        else if (shown.Length > 0)
            Console.Write(RouteDisplay.Table(shown, legend));
    }
}
