using System.Xml.Linq;
using Fsw.Support;

namespace Fsw.Layering.Tests;

/// <summary>Which project may use which, directly or through another. docs/architecture.md gives the reasons.</summary>
public class ProjectRulesTests
{
    private static readonly string[] ProductFolders = ["src", "toolchain", "hil"];

    private static readonly string[] Libraries =
    [
        "Astro",
        "Storage",
        "FswScheduler",
        "Hal",
        "BundleAgent",
        "Ttc",
        "UserInput",
    ];

    private static readonly Dictionary<string, string[]> MayUse = new()
    {
        ["Astro"] = [],
        ["Storage"] = ["Astro"],
        ["FswScheduler"] = ["Astro", "Storage"],
        ["Hal"] = ["Astro"],
        ["BundleAgent"] = ["Astro", "Storage"],
        ["Ttc"] = ["Astro"],
        ["UserInput"] = ["Astro"],
        ["Daemon"] = Libraries,
        ["Ground"] = Libraries,
        ["Solvers"] = [.. Libraries, "Ground"],
        ["OperatorConsole"] = [.. Libraries, "Ground"],
        ["Cli"] = [.. Libraries, "Ground", "Solvers", "OperatorConsole"],
        ["Testbed"] = [.. Libraries, "Daemon", "Ground"],
        ["Fuzz"] = [.. Libraries, "Daemon", "Ground", "Testbed"],
        ["ConsoleBench"] = [.. Libraries, "Daemon", "Ground", "Testbed", "OperatorConsole"],
    };

    private static readonly Dictionary<string, XDocument> Projects = ProductFolders
        .SelectMany(ProjectFilesIn)
        .ToDictionary(NameOf, XDocument.Load);

    public static TheoryData<string> Names => [.. Projects.Keys];

    [Fact]
    public void Every_project_has_a_rule() => Assert.Equal(MayUse.Keys.Order(), Projects.Keys.Order());

    [Theory]
    [MemberData(nameof(Names))]
    public void A_project_uses_only_what_it_may(string project) =>
        Assert.Empty(UsedBy(project).Except(MayUse[project]));

    [Fact]
    public void Only_the_solvers_use_OR_Tools()
    {
        var users = Projects.Keys.Where(project => Included(project, "PackageReference").Contains("Google.OrTools"));

        Assert.Equal(["Solvers"], users);
    }

    private static string[] ProjectFilesIn(string folder) =>
        Directory.GetFiles(Path.Combine(Repository.Root, folder), "*.csproj", SearchOption.AllDirectories);

    private static string NameOf(string projectFile) => Path.GetFileNameWithoutExtension(projectFile);

    private static IEnumerable<string> Included(string project, string itemKind) =>
        Projects[project].Descendants(itemKind).Select(item => item.Attribute("Include")!.Value);

    private static IEnumerable<string> UsedBy(string project)
    {
        string[] direct = [.. Included(project, "ProjectReference").Select(NameOf)];
        return direct.Concat(direct.SelectMany(UsedBy));
    }
}
