using System.Text.Json;
using Fsw.Astro;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;

namespace Fsw.Ground.Explaining;

/// <summary>Explanations as JSON, with a schedule's keys for nodes and times. docs/explain.md has the layout.</summary>
internal sealed class ExplanationJson(Utf8JsonWriter json, Instant? epoch)
{
    private const int Decimals = 9;

    public void Write(Explanation explanation, Forcing? forcing)
    {
        json.WriteStartObject();
        json.WriteString("summary", explanation.Summary);
        WriteIfSet("node", explanation.Node);
        WriteIfSet("burst", explanation.Burst);
        WriteList("notes", explanation.Notes, json.WriteStringValue);
        WriteList("links", explanation.Links, WriteLink);
        if (explanation.Account is { } account)
            WriteAccount(account);
        WriteList("causes", explanation.Causes, WriteCause);
        if (forcing is not null)
            WriteForcing(forcing);
        json.WriteEndObject();
    }

    private void WriteList<T>(string key, IEnumerable<T> items, Action<T> write)
    {
        json.WriteStartArray(key);
        foreach (var item in items)
            write(item);
        json.WriteEndArray();
    }

    private void WriteIfSet(string key, double? value)
    {
        if (value is { } number)
            json.WriteNumber(key, Math.Round(number, Decimals));
    }

    private void WriteIfSet(string key, long? value)
    {
        if (value is { } number)
            json.WriteNumber(key, number);
    }

    private void WriteTimes(int startS, int endS)
    {
        foreach (var (key, timeS) in new[] { ("start", startS), ("end", endS) })
        {
            json.WriteNumber(key, timeS);
            if (epoch is { } start)
                json.WriteString(key + ScheduleJson.DateSuffix, start.PlusSeconds(timeS).ToString());
        }
    }

    private void WriteLink(Link link)
    {
        json.WriteStartObject();
        json.WriteNumber("tx", link.Tx.Node);
        json.WriteNumber("txTerminal", link.Tx.Index);
        json.WriteNumber("rx", link.Rx.Node);
        json.WriteNumber("rxTerminal", link.Rx.Index);
        WriteTimes(link.StartS, link.EndS);
        json.WriteEndObject();
    }

    private void WriteAccount(LinkAccount account)
    {
        json.WriteStartObject("account");
        WriteIfSet("slewSeconds", account.SlewS);
        WriteIfSet("searchSeconds", account.SearchS);
        WriteIfSet("dataSeconds", account.DataS);
        WriteIfSet("carriedTbit", account.CarriedTbit);
        WriteIfSet("upwardTbit", account.UpwardTbit);
        WriteIfSet("lossTbit", account.LossTbit);
        WriteList("bursts", account.Bursts, json.WriteNumberValue);
        json.WriteEndObject();
    }

    private void WriteCause(Cause cause)
    {
        json.WriteStartObject();
        json.WriteString("cause", JsonNamingPolicy.CamelCase.ConvertName($"{cause.Kind}"));
        WriteIfSet("tx", cause.Pair?.Tx);
        WriteIfSet("rx", cause.Pair?.Rx);
        WriteTimes(cause.StartS, cause.EndS);
        WriteIfSet("node", cause.Node);
        WriteIfSet("terminal", cause.Terminal);
        if (cause.Link is { } link)
        {
            json.WritePropertyName("link");
            WriteLink(link);
        }

        json.WriteString("text", cause.Text);
        json.WriteEndObject();
    }

    private void WriteForcing(Forcing forcing)
    {
        json.WriteStartObject("force");
        WriteList("pins", forcing.Pins, WriteLink);
        WriteIfSet("costTbit", forcing.SolvedCostTbit);
        WriteIfSet("inPlaceCostTbit", forcing.InPlaceCostTbit);
        WriteList("givesWay", forcing.GivesWay, WriteDisplaced);
        WriteList("text", forcing.Sentences, json.WriteStringValue);
        json.WriteString("toml", forcing.PinsText);
        json.WriteEndObject();
    }

    private void WriteDisplaced(Displaced displaced)
    {
        json.WriteStartObject();
        json.WritePropertyName("link");
        WriteLink(displaced.Link);
        WriteList("left", displaced.Left, WriteLink);
        json.WriteEndObject();
    }
}
