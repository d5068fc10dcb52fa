using System.Text.RegularExpressions;
using ArchUnitNET.Domain;
using ArchUnitNET.Loader;
using Fsw.Daemon;
using Fsw.Scheduler.Plans;
using Fsw.Support;

namespace Fsw.Layering.Tests;

/// <summary>Which folder of a project may use which, as the compiled code does it. A folder is a namespace.</summary>
public class FolderRulesTests
{
    private const string DaemonRoot = "Fsw.Daemon";
    private const string SchedulerRoot = "Fsw.Scheduler";

    // Released at the top of the daemon, and plain values that any part may be given.
    private static readonly string[] SharedTypes =
    [
        nameof(NodeSettings),
        nameof(PeerSettings),
        nameof(TerminalSettings),
        nameof(ISlicedJob),
    ];

    // A folder may use only those in rows above its own, so there is no cycle.
    private static readonly (string Folder, string[] MayUse)[] DaemonRules =
    [
        ("Storage", []),
        ("Terminals", []),
        ("Learning", ["Storage", "Terminals"]),
        ("Plans", ["Storage", "Terminals", "Learning"]),
        ("Repair", ["Storage", "Terminals", "Plans"]),
        ("Commanding", ["Storage", "Terminals", "Learning", "Plans", "Repair"]),
        ("Host", ["Terminals", "Commanding"]),
        ("Bundles", ["Host"]),
    ];

    private static readonly Architecture Code = new ArchLoader()
        .LoadAssemblies(typeof(FlightNode).Assembly, typeof(Plan).Assembly)
        .Build();

    public static TheoryData<string> DaemonFolders => [.. FoldersOf("Daemon")];

    [Fact]
    public void Every_folder_of_the_daemon_has_a_rule_and_the_rules_have_no_cycle()
    {
        Assert.Equal(FoldersOf("Daemon").Order(), DaemonRules.Select(rule => rule.Folder).Order());
        for (int row = 0; row < DaemonRules.Length; row++)
            Assert.Empty(DaemonRules[row].MayUse.Except(DaemonRules[..row].Select(rule => rule.Folder)));
    }

    [Theory]
    [MemberData(nameof(DaemonFolders))]
    public void A_folder_of_the_daemon_uses_only_what_it_may(string folder)
    {
        string[] allowed = [folder, .. DaemonRules.Single(rule => rule.Folder == folder).MayUse, .. SharedTypes];

        Assert.Empty(
            UsesFrom(DaemonRoot, folder).Where(use => !allowed.Contains(use.Part)).Select(use => use.Text).Distinct()
        );
    }

    [Theory]
    [MemberData(nameof(DaemonFolders))]
    public void No_part_of_the_node_names_the_node(string folder)
    {
        string path = Path.Combine(Repository.Root, "src", "Daemon", folder);
        string[] files = Directory.GetFiles(path, "*.cs", SearchOption.AllDirectories);

        Assert.NotEmpty(files);
        Assert.DoesNotContain(files, file => Regex.IsMatch(File.ReadAllText(file), $@"\b{nameof(FlightNode)}\b"));
    }

    /// <summary>These check and score what the search gives, which proves nothing if they share its code.</summary>
    [Theory]
    [InlineData("Plans")]
    [InlineData("Packing")]
    [InlineData("Retargeting")]
    [InlineData("Schedules")]
    [InlineData("Scoring")]
    public void What_checks_a_schedule_does_not_use_the_search(string folder)
    {
        string[] search = ["Search", "Moves", "Flow", "Traffic", "TrafficMoves", "Repair", "Demands"];

        Assert.Empty(
            UsesFrom(SchedulerRoot, folder).Where(use => search.Contains(use.Part)).Select(use => use.Text).Distinct()
        );
    }

    private static IEnumerable<string> FoldersOf(string project) =>
        new DirectoryInfo(Path.Combine(Repository.Root, "src", project)).GetDirectories().Select(folder => folder.Name);

    /// <summary>Each use of the project's own types from one folder, with the part that the used type is in.</summary>
    private static List<(string Part, string Text)> UsesFrom(string root, string folder)
    {
        var uses =
            from user in Code.Types
            where PartOf(root, user) == folder
            from dependency in user.Dependencies
            from used in dependency.TargetGenericArguments.Select(argument => argument.Type).Append(dependency.Target)
            let part = PartOf(root, used)
            where part is not null
            select (part, $"{user.FullName} uses {used.FullName}");
        List<(string Part, string Text)> found = [.. uses];

        // Every folder uses at least itself, so finding nothing would mean that the code was not read.
        Assert.NotEmpty(found);
        return found;
    }

    /// <summary>
    /// A type's folder, or its own name if it is at the top of the project, or null if it is another's.
    /// </summary>
    private static string? PartOf(string root, IType type)
    {
        var match = Regex.Match(type.FullName, $@"^{Regex.Escape(root)}\.(\w+)");
        return match.Success ? match.Groups[1].Value : null;
    }
}
