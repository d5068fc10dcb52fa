using System.CommandLine;
using Fsw.Astro;
using Fsw.BundleAgent.Routing;
using Fsw.Cli.Inputs;
using Fsw.Ground.ContactPlans;
using Fsw.UserInput;
using AgentContact = Fsw.BundleAgent.Contacts.Contact;

namespace Fsw.Cli.Bundles;

internal sealed class RouteCommand
{
    private readonly Argument<string> _plan = PlanOptions.PlanArgument();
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
    private readonly Option<double> _atS = CommandLine.Number(
        "--at-s",
        "When it sets out, in seconds from the plan's start",
        least: 0,
        most: int.MaxValue,
        byDefault: 0.0
    );
    private readonly Option<int> _maxRoutes = CommandLine.Number(
        "--most",
        "How many routes to show",
        least: 1,
        most: 100_000,
        byDefault: 20
    );
    private readonly Option<bool> _asJson = JsonOutput.Option();

    private IEnumerable<Symbol> Inputs => [_plan, _from, _to, _atS, _maxRoutes, _asJson, .. _file.All];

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
    private static long NodeOf(ContactPlan plan, string text)
    {
        long? node = long.TryParse(text, out long number) ? number : NodeNamed(plan, text.Trim());
        if (node is null || !plan.Contacts.Any(contact => contact.Tx == node || contact.Rx == node))
            throw new InvalidDataException($"{plan.Path}: no contact has node \"{text}\"");
        return node.Value;
    }

    private static long? NodeNamed(ContactPlan plan, string wanted)
    {
        foreach (var (node, name) in plan.Names)
        {
            if (name.Equals(wanted, StringComparison.OrdinalIgnoreCase))
                return node;
        }

        return null;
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
        var plan = _file.Read(given, given.GetRequiredValue(_plan));
        long source = NodeOf(plan, given.GetRequiredValue(_from));
        long[] targets = [.. given.GetRequiredValue(_to).Split(',').Select(text => NodeOf(plan, text))];
        if (targets.Contains(source))
            throw new UsageException($"--from and --to both have node {source}");

        var graph = new ContactGraph(plan.Contacts.Select(ForAgent));
        var departure = RouteDisplay.PlanStart.PlusSeconds(given.GetValue(_atS));
        int maxRoutes = given.GetValue(_maxRoutes);

        // One more than is shown tells whether there are more.
        Route[] found = [.. graph.Routes(source, targets, departure).Take(maxRoutes + 1)];
        if (found.Length > maxRoutes)
            Console.Error.WriteLine($"fsw: there are more than these {maxRoutes} routes; --most shows more");
        if (found.Length == 0)
            Console.Error.WriteLine($"fsw: there is no route from {source} to {string.Join(" or ", targets)}");

        Route[] shown = [.. found.Take(maxRoutes)];
        if (given.GetValue(_asJson))
            JsonOutput.PrintLine(json => RouteDisplay.WriteJson(json, shown));
        else if (shown.Length > 0)
            Console.Write(RouteDisplay.Table(shown));
    }
}
