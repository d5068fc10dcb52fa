using System.Text.Json;
using Fsw.Scheduler.Schedules;

namespace Fsw.Ground.Diffs;

/// <summary>A diff as JSON. What comes from one schedule is in that one's numbers and seconds.</summary>
internal sealed class DiffJson(ScheduleDiff diff, Utf8JsonWriter json)
{
    /// <summary>As many as a schedule's figures have.</summary>
    public const int Decimals = 6;

    public void Write()
    {
        json.WriteStartObject();
        WriteFile("before", diff.Before.Facts);
        WriteFile("after", diff.After.Facts);
        json.WriteStartArray("notes");
        foreach (string note in diff.Notes)
            json.WriteStringValue(note);
        json.WriteEndArray();

        json.WriteStartObject("totals");
        WriteFigures(diff.Totals);
        json.WriteEndObject();
        WriteList("sources", diff.Sources, WriteSource);
        WriteList("bursts", diff.Bursts, WriteBurstChange);
        WriteList("shortfalls", diff.Shortfalls, WriteShortfall);
        json.WriteNumber("unchangedLinks", diff.Links.Count(change => change.Kind == LinkChangeKind.Same));
        WriteList("links", diff.Links.Where(change => change.Kind != LinkChangeKind.Same), WriteLinkChange);
        json.WriteEndObject();
    }

    private void WriteFile(string key, ScheduleFacts facts)
    {
        json.WriteStartObject(key);
        json.WriteString("file", facts.Path);
        json.WriteString("epoch", facts.Epoch?.ToString());
        json.WriteEndObject();
    }

    private void WriteList<T>(string key, IEnumerable<T> items, Action<T> writeMembers)
    {
        json.WriteStartArray(key);
        foreach (var item in items)
        {
            json.WriteStartObject();
            writeMembers(item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    // Adding zero turns -0 into 0.
    private void WriteNumber(string key, double? value)
    {
        if (value is { } number)
            json.WriteNumber(key, Math.Round(number, Decimals) + 0.0);
        else
            json.WriteNull(key);
    }

    private void WriteFigures(Figure[] figures)
    {
        foreach (var figure in figures)
        {
            json.WriteStartObject(figure.Key);
            WriteNumber("before", figure.Before);
            WriteNumber("after", figure.After);
            WriteNumber("change", figure.Change);
            json.WriteEndObject();
        }
    }

    private void WriteNode(string key, long node, string? name)
    {
        json.WriteNumber(key, node);
        if (name is not null)
            json.WriteString(key + JsonNames.Suffix, name);
    }

    private void WriteTime(string key, double? timeS, Side side)
    {
        WriteNumber(key, timeS);
        if (timeS is { } seconds && side.Words.Epoch is { } epoch)
            json.WriteString(key + ScheduleJson.DateSuffix, epoch.PlusSeconds(seconds).ToString());
    }

    private void WriteSource(SourceChange source)
    {
        WriteNode("node", source.Node, source.Name);
        WriteFigures(source.Figures);
    }

    private void WriteShortfall(ShortfallChange change)
    {
        json.WriteString("change", change.IsNew ? "added" : "dropped");
        json.WriteString("constraint", change.Constraint);
        WriteNode("node", change.Node, (change.IsNew ? diff.After : diff.Before).Names.NameOf(change.Node));
    }

    private void WriteBurstChange(BurstChange change)
    {
        WriteBurst("before", change.Before, diff.Before);
        WriteBurst("after", change.After, diff.After);
    }

    private void WriteBurst(string key, BurstFacts? burst, Side side)
    {
        if (burst is null)
        {
            json.WriteNull(key);
            return;
        }

        json.WriteStartObject(key);
        json.WriteNumber("burst", burst.Number);
        WriteNode("node", burst.Node, side.Names.NameOf(burst.Node));
        if (burst.To is { } to)
            WriteNode("to", to, side.Names.NameOf(to));
        WriteTime("at", burst.AtS, side);
        WriteTime("due", burst.DueS, side);
        json.WriteNumber("gbit", burst.Gbit);
        WriteNumber("arrivedGbit", burst.ArrivedGbit);
        WriteTime("arrival", burst.ArrivalS, side);
        json.WriteBoolean("onTime", burst.IsOnTime);
        json.WriteEndObject();
    }

    private void WriteLinkChange(LinkChange change)
    {
        json.WriteString("change", $"{change.Kind}".ToLowerInvariant());
        WriteLink("before", change.Before, diff.Before);
        WriteLink("after", change.After, diff.After);
        WriteNumber("capacityChangeTbit", change.CapacityChangeTbit);
    }

    private void WriteLink(string key, LinkFacts? facts, Side side)
    {
        if (facts is not { Link: var link })
        {
            json.WriteNull(key);
            return;
        }

        json.WriteStartObject(key);
        WriteNode("tx", link.Tx.Node, side.Names.NameOf(link.Tx.Node));
        json.WriteNumber("txTerminal", link.Tx.Index);
        WriteNode("rx", link.Rx.Node, side.Names.NameOf(link.Rx.Node));
        json.WriteNumber("rxTerminal", link.Rx.Index);
        WriteTime("start", link.StartS, side);
        WriteTime("end", link.EndS, side);
        json.WriteEndObject();
    }
}
