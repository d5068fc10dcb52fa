using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using Fsw.Support;

namespace Fsw.Release.Tests;

/// <summary>
/// The build holds the code to each project's lists of public members. These hold the lists to the release.
/// </summary>
public class PublicApiTests
{
    // Of release 8c8f092: its members, in ordinal order, each on a line.
    private const int ReleasedMemberCount = 3731;
    private const string ReleasedSha256 = "3ff2fce9a5082a3305ffa6ebc5ac583f58c8c290995f249307c103d16229c8b9";

    private static readonly string[] ProductFolders = ["src", "toolchain", "hil"];

    [Fact]
    public void The_shipped_lists_are_the_release_s()
    {
        string[] members = [.. Listed("PublicAPI.Shipped.txt").Select(WithoutForwarding).Order(StringComparer.Ordinal)];
        byte[] text = Encoding.UTF8.GetBytes(string.Concat(members.Select(member => member + "\n")));

        Assert.Equal(ReleasedMemberCount, members.Length);
        Assert.Equal(ReleasedSha256, Convert.ToHexStringLower(SHA256.HashData(text)));
    }

    [Fact]
    public void No_released_member_is_listed_as_removed() =>
        Assert.DoesNotContain(Listed("PublicAPI.Unshipped.txt"), line =>
            line.StartsWith("*REMOVED*", StringComparison.Ordinal)
        );

    /// <summary>A project that lacks a list fails the test, since the build would not check it.</summary>
    private static IEnumerable<string> Listed(string listName) =>
        from folder in ProductFolders
        from project in Directory.GetFiles(
            Path.Combine(Repository.Root, folder),
            "*.csproj",
            SearchOption.AllDirectories
        )
        from line in File.ReadLines(Path.Combine(Path.GetDirectoryName(project)!, listName))
        where !line.StartsWith('#')
        select line;

    // A type that has moved to another assembly, and is forwarded from its old one, is still the same to its users.
    private static string WithoutForwarding(string member) =>
        Regex.Replace(member, @" \(forwarded, contained in .*\)$", "");
}
