using System.CommandLine;
using Fsw.Ground.ContactPlans;
using Fsw.Ground.ContactPlans.Zones;
using Fsw.UserInput;

namespace Fsw.Cli.Inputs;

/// <summary>The options that give a table what it lacks: its header, its nodes, its time zone and its sheet.</summary>
internal sealed class TableOptions
{
    // The first of these that a pair holds parts its two nodes.
    private static readonly string[] PairMarks = [",", "->", ">", "-To-", "=", ":"];

    private readonly Option<string> _header = new("--columns")
    {
        Description = "The columns of a table that has no header, such as start,end,rate_bytes_per_s",
        HelpName = "meanings",
    };
    private readonly Option<string[]> _pairs = new("--pair")
    {
        Description = "The sender and the receiver of a table that names neither. Once for all such, or once for each",
        HelpName = "from,to",
    };
    private readonly Option<string> _sender = new("--sender")
    {
        Description = "The sender of a table that names none",
        HelpName = "node",
    };
    private readonly Option<string> _receiver = new("--receiver")
    {
        Description = "The receiver of a table that names none",
        HelpName = "node",
    };
    private readonly Option<string> _zone = new("--zone", "--time-zone", "--timezone")
    {
        Description = "The time zone of a table's times, such as UTC-7 or Europe/Madrid [default: its own, or UTC]",
        HelpName = "zone",
    };
    private readonly Option<string[]> _sheets = new("--sheet")
    {
        Description = "A workbook's sheet to read, by name or number, or all [default: the one that has a table]",
        HelpName = "name",
    };

    public IEnumerable<Symbol> All => [_header, _pairs, _sender, _receiver, _zone, _sheets];

    /// <summary>Gives the text back if it is the meaning of a column.</summary>
    public static string CheckedMeaning(string meaning, string option)
    {
        if (PlanSettings.IsMeaning(meaning))
            return meaning;
        throw new UsageException(
            $"{option} has the meaning \"{meaning}\", "
                + "expected from, to, start, end, duration, rate, range or confidence, with any unit, or ignore"
        );
    }

    public PlanSettings AddTo(PlanSettings settings, ParseResult given)
    {
        string[] pairs = given.GetValue(_pairs) ?? [];
        string? sender = given.GetValue(_sender)?.Trim();
        string? receiver = given.GetValue(_receiver)?.Trim();
        if (pairs.Length > 0 && (sender ?? receiver) is not null)
            throw new UsageException("--pair names both nodes, so give either it or --sender and --receiver");

        return settings with
        {
            Header = [.. given.GetValue(_header)?.Split(',', StringSplitOptions.TrimEntries).Select(MeaningOf) ?? []],
            Pairs = [.. pairs.Select(PairOf)],
            Sender = sender,
            Receiver = receiver,
            Zone = given.GetValue(_zone) is { } zone ? ZoneOf(zone) : null,
            Sheets = given.GetValue(_sheets) ?? [],
        };
    }

    private static string MeaningOf(string column) =>
        column is "" or "-" or "_" or "skip" ? "ignore" : CheckedMeaning(column, "--columns");

    private static (string From, string To) PairOf(string text)
    {
        string mark = Array.Find(PairMarks, text.Contains) ?? PairMarks[0];
        if (text.Split(mark, StringSplitOptions.TrimEntries) is [{ Length: > 0 } from, { Length: > 0 } to])
            return (from, to);
        throw new UsageException($"--pair is \"{text}\", expected FROM,TO, such as Imager,Hilltop or 1,9");
    }

    private static ClockZone ZoneOf(string text) =>
        ClockZone.Parse(text) ?? throw new UsageException($"--zone is \"{text}\", expected UTC, {ClockZone.Expected}");
}
