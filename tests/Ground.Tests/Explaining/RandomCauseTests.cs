using Fsw.Ground.Explaining;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Scoring;
using Fsw.Testbed.Processes;
using Xunit.Abstractions;

namespace Fsw.Ground.Tests.Explaining;

public class RandomCauseTests(ITestOutputHelper output)
{
    private const int UsualNetworks = 60;

    // Passes and views are found in steps, so the middle of a shorter span could lie on either side of an edge.
    private const int MinCheckedS = 25;

    private readonly SortedDictionary<string, int> _checks = [];
    private readonly List<string> _failures = [];

    /// <summary>FSW_EXPLAIN_NETWORKS asks for so many other networks, in place of the usual ones.</summary>
    [Fact]
    public void Each_cause_is_true_and_goes_when_it_is_taken_out_of_the_input()
    {
        bool isLong = int.TryParse(Environment.GetEnvironmentVariable("FSW_EXPLAIN_NETWORKS"), out int count);
        int first = int.TryParse(Environment.GetEnvironmentVariable("FSW_EXPLAIN_SEED"), out int given) ? given : 1;
        foreach (int seed in Enumerable.Range(first, isLong ? count : UsualNetworks))
            Guard($"seed {seed}", () => CheckNetwork(seed));

        output.WriteLine(string.Join('\n', _checks.Select(each => $"{each.Key}: {each.Value}")));
        Assert.True(_failures.Count == 0, $"{_failures.Count} failures:\n{string.Join('\n', _failures.Take(40))}");
        Assert.DoesNotContain(Enum.GetValues<CauseKind>(), kind =>
            !_checks.ContainsKey($"{kind}") && !_checks.ContainsKey($"burst {kind}")
        );
        Assert.Subset(
            _checks.Keys.ToHashSet(),
            new HashSet<string> { "forced", "burst Rival", "burst Outage", "burst Cloud" }
        );
    }

    private static void CheckCoverage(Explanation answer)
    {
        var spans = answer
            .Causes.Select(cause => (cause.StartS, cause.EndS))
            .Concat(answer.Links.Select(link => (link.StartS, link.EndS)));
        int coveredS = 0;
        foreach (var (startS, endS) in spans.Order())
        {
            Assert.True(startS <= coveredS, $"no cause from second {coveredS} to {startS}");
            coveredS = Math.Max(coveredS, endS);
        }

        Assert.Equal(Mission.HorizonS, coveredS);
    }

    /// <summary>
    /// The stated costs are those that the scorer gives, for the printed pins and the links that give way.
    /// </summary>
    private static void CheckForcing(Built built, Link[] links, Explainer explainer, IReadOnlyList<Link> pins)
    {
        var forcing = explainer.Force(pins, Mission.Solve);
        var pinned = (built.Mission with { MoreTables = forcing.PinsText }).Build();
        Assert.Equal([.. built.Plan.Pins, .. pins], pinned.Plan.Pins);

        double valueTbit = new Score(new(built.Index, links)).ValueTbit;
        Assert.Equal(valueTbit - new Score(Mission.Solve(pinned.Plan)).ValueTbit, forcing.SolvedCostTbit!.Value, 1e-7);

        var kept = links
            .Except(forcing.GivesWay.Select(each => each.Link))
            .Concat(forcing.GivesWay.SelectMany(each => each.Left));
        Assert.Equal(
            valueTbit - new Score(new(pinned.Index, [.. kept.Without(pins), .. pins])).ValueTbit,
            forcing.InPlaceCostTbit,
            1e-7
        );
    }

    private void Count(string what) => _checks[what] = _checks.GetValueOrDefault(what) + 1;

    private void Guard(string subject, Action check)
    {
        if (Record.Exception(check) is not { } failure)
            return;

        string? place = failure
            .StackTrace?.Split('\n')
            .FirstOrDefault(line => line.Contains("Explaining", StringComparison.Ordinal));
        _failures.Add($"{subject}: {failure.Message.ReplaceLineEndings(" ")}\n{place}");
    }

    private void CheckNetwork(int seed)
    {
        using var folder = new ScratchFolder();
        var random = new RandomMissions(seed, folder);
        var built = random.Draw().Build();
        var links = random.Spoil(built, [.. Mission.Solve(built.Plan).PlainLinks()]);
        var explainer = built.Explain(links);
        Count($"networks, {built.Plan.Model}, {(built.Plan.HasTrajectories ? "orbits" : "no orbits")}");

        long[] nodes = [.. built.Mission.Nodes.Select(node => node.Id)];
        Explanation[] answers =
        [
            .. from tx in nodes from rx in nodes where tx != rx select explainer.OfPair(tx, rx, 0, Mission.HorizonS),
        ];
        foreach (var answer in answers)
            Guard($"seed {seed}, {answer.Summary}", () => CheckCoverage(answer));

        CheckOneOfEachKind(seed, built, links, answers);
        foreach (var answer in answers.Where(answer => answer.Pins.Count > 0).Take(1))
        {
            Guard($"seed {seed}, forcing {answer.Pins[0]}", () => CheckForcing(built, links, explainer, answer.Pins));
            Count("forced");
        }

        foreach (var answer in explainer.Survey())
        {
            Assert.NotEmpty(answer.Causes);
            if (answer.Burst is { } number)
                CheckBurst(seed, new(built, links, explainer, number));
        }

        // What the console asks: every terminal has either a link or a cause.
        foreach (var answer in nodes.SelectMany(node => explainer.AtNode(node, Mission.HorizonS / 3)))
            Assert.True(answer.Account is not null || answer.Causes.Count > 0, answer.Summary);
    }

    private void CheckOneOfEachKind(int seed, Built built, Link[] links, Explanation[] answers)
    {
        var random = new Random(seed);
        var causes =
            from answer in answers
            from cause in answer.Causes
            where cause.EndS - cause.StartS >= MinCheckedS && cause.EndS <= built.Plan.HorizonS
            select (cause, answer.Causes);
        foreach (var alike in causes.GroupBy(each => each.cause.Kind))
        {
            var (cause, all) = alike.ElementAt(random.Next(alike.Count()));
            Guard($"seed {seed}, {cause}", Check);

            void Check()
            {
                bool cameTrue = new CauseCheck(built, links, cause, all).Run();
                Count($"{cause.Kind}");
                if (cameTrue)
                    Count($"{cause.Kind}, with the link tried");
            }
        }
    }

    private void CheckBurst(int seed, BurstCheck check)
    {
        string causes = string.Join("; ", check.Answer.Causes.Select(cause => $"{cause.Kind} {cause.Text}").Take(3));
        Guard($"seed {seed}, {check.Answer.Summary} {causes}", Check);

        void Check()
        {
            foreach (var kind in check.Run())
                Count($"burst {kind}");
        }
    }
}
