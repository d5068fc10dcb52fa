using System.CommandLine;
using System.Text.Json;
using Fsw.Astro;
using Fsw.BundleAgent.Routing;
using Fsw.Cli.Inputs;
using Fsw.Ground;
using Fsw.Ground.ContactPlans;
using Fsw.UserInput;
using Contact = Fsw.BundleAgent.Contacts.Contact;

namespace Fsw.Cli.Bundles;

internal static class RouteCommand
{
    public static Command Create()
    {
        var path = PlanOptions.PlanArgument();
        var file = new PlanFileOptions();
        var from = new Option<string>("--from")
        {
            Description = "The node that has the bundle",
            Required = true,
            HelpName = "node",
        };
        var to = new Option<string>("--to")
        {
            Description = "Its destination, or several with commas between, of which any will do",
            Required = true,
            HelpName = "node",
        };
        var atS = CommandLine.Number(
            "--at-s",
            "When it sets out, in seconds from the plan's start",
            0,
            int.MaxValue,
            0.0
        );
        var most = CommandLine.Number("--most", "How many routes to show", 1, 100_000, 20);
        var asJson = new Option<bool>("--json") { Description = "Print JSON" };
        return CommandLine
            .Command(
                "route",
                "Show the routes through a contact plan, best first, as contact graph routing ranks them.",
                "fsw route contacts.ionrc --from 1 --to 5",
                [path, from, to, atS, most, asJson, .. file.All]
            )
            .Doing(given =>
            {
                var plan = file.Read(given, given.GetRequiredValue(path));
                long source = NodeOf(plan, given.GetRequiredValue(from));
                long[] targets = [.. given.GetRequiredValue(to).Split(',').Select(text => NodeOf(plan, text))];
                if (targets.Contains(source))
                    throw new UsageException($"--from and --to both have node {source}");
                var graph = new ContactGraph(
                    plan.Contacts.Select(contact => new Contact(
                        contact.Tx,
                        contact.Rx,
                        Instant.FromUnixSeconds(contact.StartS),
                        Instant.FromUnixSeconds(contact.EndS),
                        contact.RateBitsPerS ?? double.PositiveInfinity,
                        contact.RangeS ?? 0
                    ))
                );
                Route[] found =
                [
                    .. graph
                        .Routes(source, targets, default(Instant).PlusSeconds(given.GetValue(atS)))
                        .Take(given.GetValue(most) + 1),
                ];
                if (found.Length > given.GetValue(most))
                    PlanFileOptions.Tell([$"there are more than these {found.Length - 1} routes; --most shows more"]);
                if (found.Length == 0)
                    PlanFileOptions.Tell([$"there is no route from {source} to {string.Join(" or ", targets)}"]);
                Route[] routes = [.. found.Take(given.GetValue(most))];
                if (given.GetValue(asJson))
                {
                    WriteJson(routes);
                }
                else if (routes.Length > 0)
                {
                    Console.Write(
                        TextTable.Of([
                            ["next hop", "arrival (s)", "hops", "contacts"],
                            .. routes.Select(Row),
                        ])
                    );
                }
            });
    }

    private static long NodeOf(ContactPlan plan, string text)
    {
        long? node = long.TryParse(text, out long number)
            ? number
            : plan
                .Names.Where(name => name.Value.Equals(text.Trim(), StringComparison.OrdinalIgnoreCase))
                .Select(name => (long?)name.Key)
                .FirstOrDefault();
        return plan.Contacts.Any(contact => contact.Tx == node || contact.Rx == node)
            ? node.GetValueOrDefault()
            : throw new InvalidDataException($"{plan.Path}: no contact has node \"{text}\"");
    }

    private static string[] Row(Route route) =>
        [
            $"{route.NextHop}",
            $"{route.Arrival.SecondsSince(default)}",
            $"{route.Hops.Count}",
            string.Join(
                ' ',
                route.Hops.Select(hop => $"{hop.From}>{hop.To}[{hop.Start.UnixSeconds},{hop.End.UnixSeconds})")
            ),
        ];

    private static void WriteJson(Route[] routes)
    {
        using var output = Console.OpenStandardOutput();
        using (var json = new Utf8JsonWriter(output))
        {
            json.WriteStartArray();
            foreach (var route in routes)
            {
                json.WriteStartObject();
                json.WriteNumber("nextHop", route.NextHop);
                json.WriteNumber("arrival", route.Arrival.SecondsSince(default));
                json.WriteNumber("hops", route.Hops.Count);
                json.WriteStartArray("contacts");
                foreach (var hop in route.Hops)
                    WriteHop(json, hop);
                json.WriteEndArray();
                json.WriteEndObject();
            }

            json.WriteEndArray();
        }

        output.WriteByte((byte)'\n');
    }

    private static void WriteHop(Utf8JsonWriter json, Contact hop)
    {
        json.WriteStartObject();
        foreach (
            var (name, value) in new[]
            {
                ("from", hop.From),
                ("to", hop.To),
                ("start", hop.Start.UnixSeconds),
                ("end", hop.End.UnixSeconds),
            }
        )
        {
            json.WriteNumber(name, value);
        }

        json.WriteEndObject();
    }
}
