using Fsw.Ground.Networks;
using Fsw.Ground.Planning;
using Fsw.Ground.Tests.ContactPlans;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;

namespace Fsw.Ground.Tests.Networks;

/// <summary>The plan, as it comes out of packing, and the notes that a contact plan and a network file give.</summary>
internal sealed record TwoFiles(Plan Plan, string[] Notes)
{
    public const string Header = "from,to,start_s,end_s,rate_mbps,confidence\n";

    /// <summary>Five lines, with sources 1 and 2, relays 5 and 6, and stations 8 and 9.</summary>
    public const string Nodes = """
        nodes = [
          { ids = "1-2", names = ["Alba", "Bora"], role = "source", body = "earth", slew_deg_s = 2 },
          { ids = "5-6", role = "relay", body = "earth", slew_deg_s = 2 },
          { ids = "8-9", role = "ground", body = "earth", slew_deg_s = 2 },
        ]

        """;

    public const string Traffic = "model = \"traffic\"\n" + Nodes;

    public static TwoFiles Build(
        string contactsText,
        string networkText,
        string networkPath = "n",
        Schedule? previous = null
    )
    {
        var contacts = Plans.Parse(contactsText);
        var network = NetworkReader.Parse(networkText, networkPath);
        var plan = new PlanInputs(contacts, network, Previous: previous).Build();
        return new(PackedFile.Pack(plan).Index.Plan, [.. PlanCaveats.Of(plan, contacts, network)]);
    }

    /// <summary>A network's text with more keys for the nodes of a role.</summary>
    public static string With(string network, string role, string keys) =>
        network.Replace($"role = \"{role}\"", $"role = \"{role}\", {keys}");

    public Node Node(long id) => Plan.Nodes.Single(node => node.Id == id);
}
