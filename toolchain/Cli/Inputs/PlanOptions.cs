using System.CommandLine;
using Fsw.Astro;
using Fsw.Ground.ContactPlans;
using Fsw.Ground.Ephemerides;
using Fsw.Ground.Networks;
using Fsw.Ground.Planning;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Search;
using Fsw.UserInput;

namespace Fsw.Cli.Inputs;

/// <summary>The options from which every command builds its plan, so that the same ones give the same plan.</summary>
internal sealed class PlanOptions
{
    private readonly Option<string> _network = new("--network") { Description = "The nodes, their terminals and the constraints (TOML)", Required = true, HelpName = "file" };
    private readonly Option<string> _ephemerides = new("--ephemerides") { Description = "Where each node is (TOML). Slews and searches are then the ones that are flown", HelpName = "file" };
    private readonly Option<string> _after = new("--after") { Description = "The packed plan that this one follows. Its links and buffers carry over", HelpName = "packed" };
    private readonly Option<Instant?> _epoch = CommandLine.Time("--epoch", "When a plan with relative times starts");
    private readonly Option<SearchTime?> _search = new("--search") { Description = "Which search time to allow, in place of the network file's" };
    private readonly Option<long?> _budget = new("--budget-steps") { Description = "The search's work budget, in place of the network file's", HelpName = "steps" };
    private readonly Option<ulong?> _seed = new("--seed") { Description = "The search's seed, in place of the network file's", HelpName = "number" };

    public static Argument<string> PlanArgument() => new("plan") { Description = "A contact plan" };

    public IEnumerable<Symbol> All => [_network, _ephemerides, _epoch, _after, _search, _budget, _seed];

    public Plan Build(ParseResult given, string planPath) => Build(given, ContactPlan.Read(planPath));

    public Plan Build(ParseResult given, ContactPlan contacts)
    {
        if (given.GetValue(_epoch) is { } epoch)
        {
            if (contacts.Epoch is { } own && own != epoch) throw new InvalidDataException($"{contacts.Path} starts at {own}, but --epoch is {epoch}");
            contacts = contacts with { Epoch = Instant.FromUnixSeconds(epoch.UnixSeconds) };
        }

        var network = NetworkReader.Read(given.GetRequiredValue(_network));
        var plan = new PlanInputs(
            contacts,
            network with { Search = given.GetValue(_search) ?? network.Search },
            given.GetValue(_ephemerides) is { } ephemerides ? EphemerisFile.Read(ephemerides) : null,
            given.GetValue(_after) is { } previous ? LinkScheduler.Solve(PackedFile.Read(previous).Index) : null).Build();
        return plan with { BudgetSteps = given.GetValue(_budget) ?? plan.BudgetSteps, Seed = given.GetValue(_seed) ?? plan.Seed };
    }
}
