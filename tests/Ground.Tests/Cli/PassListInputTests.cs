using System.Text.Json;
using Fsw.Support;
using Fsw.Testbed.Processes;

namespace Fsw.Ground.Tests.Cli;

/// <summary>The shared samples of pass lists, through the program. A word with a slash is one of those files.</summary>
public class PassListInputTests
{
    private const string Pair = "--pair Imager,Hilltop";
    private const string Network = "--network 11-files/network.toml";

    [TheoryNeeding("shared")]
    [InlineData("11-files/stk.txt", "2>1 2>1", 1000)]
    [InlineData("11-files/gmat.txt", "2>1 2>1 2>3", 1300)]
    [InlineData($"11-files/passes.csv {Pair}", "2>1 2>1", 1000)]
    [InlineData("11-files/open-end.csv", "1>8 1>9 9>8", 3100)]
    [InlineData("11-files/hilltop.csv 11-files/island.csv", "2>1 2>1 2>3", 1300)]
    [InlineData("11-files/passes.xlsx", "2>1 2>1 2>3", 1300)]
    [InlineData(
        $"11-files/stk.txt 11-files/gmat.txt 11-files/passes.csv 11-files/island.csv {Pair}",
        "2>1 2>1 2>3",
        1300
    )]
    [InlineData("14-names/plan.csv", "2>1 2>1", 2000)]
    [InlineData("14-names/plan.csv --node Imager=4 --node Almeri\u0301a=7", "4>7 4>7", 2000)]
    public void Each_file_is_converted_whole(string arguments, string pairs, long seconds)
    {
        var contacts = Converted(arguments);
        var found = contacts.Select(contact => $"{contact.GetProperty("source")}>{contact.GetProperty("dest")}");
        Assert.Equal(pairs, string.Join(' ', found.Order()));
        Assert.Equal(seconds, contacts.Sum(LengthS));
    }

    [FactNeeding("shared")]
    public void Columns_are_named_with_their_units()
    {
        var contacts = Converted($"11-files/passes-no-header.txt {Pair} --columns start,end,rate_bytes_per_s");
        Assert.Equal([600, 400], contacts.Select(LengthS));
        Assert.Equal([1e9, 1e8], contacts.Select(contact => contact.GetProperty("rateBitsPerSec").GetDouble()));
    }

    [TheoryNeeding("shared")]
    [InlineData("leo/visibility.csv", 1220, null)]
    [InlineData("leo/planned_contacts.csv", 294, 26_025_531L)]
    // Two of its 307 rows hold no whole second.
    [InlineData("leo/actual_contacts.csv", 305, null)]
    [InlineData("moon/visibility.csv", 880, null)]
    [InlineData("moon/planned_contacts.csv", 508, 86_110_054L)]
    [InlineData("moon/actual_contacts.csv", 503, null)]
    public void A_scenario_keeps_its_rows_and_its_nodes_numbers(string file, int rows, long? seconds)
    {
        var contacts = Converted($"../ccsds/{file}");
        Assert.Equal(rows, contacts.Length);
        Assert.All(contacts, contact => Assert.True(contact.GetProperty("source").GetInt32() >= 10));
        if (seconds is not null)
            Assert.Equal(seconds, contacts.Sum(LengthS));
    }

    [TheoryNeeding("shared")]
    [InlineData($"11-files/stk.txt {Network}", "1>8 1>8")]
    [InlineData($"11-files/stk.txt {Network} 11-files/gmat.txt", "1>8 1>8 1>9")]
    public void Links_lead_from_the_spacecraft_to_the_stations(string arguments, string pairs)
    {
        var links = Printed($"schedule {arguments}").GetProperty("links").EnumerateArray();
        Assert.Equal(pairs, string.Join(' ', links.Select(SmallInput.Pair)));
    }

    [FactNeeding("shared")]
    public void The_last_file_that_score_is_given_is_the_schedule()
    {
        const string Plan = "11-files/stk.txt 11-files/gmat.txt";
        using var folder = new ScratchFolder();
        var schedule = Printed($"schedule {Plan} {Network}");
        string path = folder.Write("schedule.json", schedule.GetRawText());

        var score = Printed($"score {Plan} {Network} {path} --json");
        Assert.Equal(
            schedule.GetProperty("deliveredTbit").GetDouble(),
            score.GetProperty("deliveredTbit").GetDouble(),
            precision: 4
        );
    }

    [FactNeeding("shared")]
    public void Zones_are_converted()
    {
        var schedule = Printed("schedule 19-zone/passes.csv --network 19-zone/network.toml");
        Assert.Equal([600, 600], schedule.GetProperty("links").EnumerateArray().Select(SmallInput.LengthS));
        Assert.Equal(1.1016, schedule.GetProperty("deliveredTbit").GetDouble(), precision: 4);

        Assert.Contains(
            "a contact 2027/04/02-17:00:00",
            Run("convert 19-zone/title.csv --to ion").Output,
            StringComparison.Ordinal
        );
    }

    [TheoryNeeding("shared")]
    [InlineData("11-files/passes.csv", 1, "--pair FROM,TO")]
    [InlineData("11-files/passes-no-header.txt", 1, "--columns")]
    [InlineData("11-files/open-end.csv", 0, "an end of -1 is taken as the plan's latest end")]
    [InlineData("11-files/passes.csv --pair Imager", 2, "expected FROM,TO")]
    [InlineData("11-files/hilltop.csv --zone CST", 2, "--zone is \"CST\"")]
    [InlineData("11-files/hilltop.csv --from Imager", 2, "'--from'")]
    public void Messages_say_what_helps(string arguments, int exitCode, string message)
    {
        var run = Run($"convert {arguments} --to ion --rate-mbps 1000");
        Assert.Equal(exitCode, run.ExitCode);
        Assert.Contains(message, run.Errors, StringComparison.Ordinal);
    }

    private static long LengthS(JsonElement contact) =>
        contact.GetProperty("endTime").GetInt64() - contact.GetProperty("startTime").GetInt64();

    private static JsonElement[] Converted(string arguments) =>
        [.. Printed($"convert {arguments} --to hdtn --rate-mbps 1000").GetProperty("contacts").EnumerateArray()];

    private static JsonElement Printed(string command)
    {
        var (exitCode, output, errors) = Run(command);
        Assert.True(exitCode == 0, errors);
        return JsonElement.Parse(output);
    }

    private static (int ExitCode, string Output, string Errors) Run(string command)
    {
        var words = command.Split(' ');
        return Repository.Run(
            "fsw",
            words.Select(word => word.Contains('/') ? Repository.Shared(Path.Combine("inputs", word)) : word)
        );
    }
}
