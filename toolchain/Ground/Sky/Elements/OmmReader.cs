using System.Xml;
using Fsw.Ground.ContactPlans;
using Fsw.Ground.ContactPlans.Csv;
using Fsw.UserInput;

namespace Fsw.Ground.Sky.Elements;

/// <summary>Finds the messages in a file of OMMs, in each of the forms that CelesTrak and Space-Track serve.</summary>
internal static class OmmReader
{
    public static IEnumerable<CatalogueEntry> ReadKvn(string text, string path)
    {
        OrbitLimits.CheckLines(text, path);
        List<OmmFields> messages = [];
        int line = 0;
        foreach (var range in text.AsSpan().Split('\n'))
        {
            line++;
            if (text[range].Split('=', 2, StringSplitOptions.TrimEntries) is not [var key, var value])
                continue;
            if (key == "CCSDS_OMM_VERS")
                messages.Add(new(path, line));
            OrbitLimits.CheckEntries(messages.Count, path);
            messages.LastOrDefault()?.Add(key, value, line);

            // It is the last key that is used, and without its exponent it is still a number.
            if (key == "BSTAR" && range.End.Value == text.Length)
                messages.LastOrDefault()?.MarkDamaged(line, "the file stops within BSTAR's line; it may be cut short");
        }

        return messages.Select(message => message.ToEntry());
    }

    public static IEnumerable<CatalogueEntry> ReadXml(string text, string path)
    {
        try
        {
            using var xml = OrbitLimits.OpenXml(text, path);
            return MessagesIn(xml, path);
        }
        catch (XmlException error)
        {
            int line = Math.Max(1, error.LineNumber);
            throw new InvalidDataException($"{path}:{line}: not valid XML: {error.Message}", error);
        }
    }

    public static IEnumerable<CatalogueEntry> ReadJson(string text, string path)
    {
        var root = JsonItem.Parse(text, path, "an OMM, or a list of them");
        foreach (var item in root.Items ?? [root])
        {
            var message = new OmmFields(path, item.Line);
            foreach (var member in item.Members)
                message.Add(member.Key, member.Text ?? "", member.Line);
            yield return message.ToEntry();
        }
    }

    public static IEnumerable<CatalogueEntry> ReadCsv(string text, string path)
    {
        PlanFileLimits.CheckTable(text, path);

        // The separator is the one that follows this heading.
        int headingAt = text.IndexOf("MEAN_MOTION", StringComparison.OrdinalIgnoreCase);
        char separator = text[headingAt + text.AsSpan(headingAt).IndexOfAny(",;\t")];
        CsvRow? headings = null;
        foreach (var row in CsvRows.Split(text, separator))
        {
            if (row.Cells.Contains("MEAN_MOTION", StringComparer.OrdinalIgnoreCase))
                headings = row;
            else if (headings is not null && !row[0].StartsWith('#'))
                yield return EntryOf(row, headings, path);
        }
    }

    private static CatalogueEntry EntryOf(CsvRow row, CsvRow headings, string path)
    {
        var message = new OmmFields(path, row.Line);
        for (int column = 0; column < headings.Cells.Length; column++)
            message.Add(headings[column], row[column], row.Line);
        if (row.Cells.Length < headings.FilledCells.Count() || row.ReachesBeyond(headings))
            message.MarkDamaged(row.Line, $"the row has {row.Cells.Length} cells, expected {headings.Cells.Length}");
        return message.ToEntry();
    }

    private static List<CatalogueEntry> MessagesIn(XmlReader xml, string path)
    {
        List<CatalogueEntry> entries = [];
        OmmFields? message = null;
        string key = "";
        while (xml.Read())
        {
            int line = ((IXmlLineInfo)xml).LineNumber;
            switch (xml.NodeType)
            {
                case XmlNodeType.Element when xml.LocalName == "omm":
                    message = new(path, line);
                    break;
                case XmlNodeType.Element:
                    key = xml.LocalName;
                    break;
                case XmlNodeType.Text or XmlNodeType.CDATA:
                    message?.Add(key, xml.Value, line);
                    break;
                case XmlNodeType.EndElement when xml.LocalName == "omm" && message is not null:
                    entries.Add(message.ToEntry());
                    OrbitLimits.CheckEntries(entries.Count, path);
                    message = null;
                    break;
            }
        }

        return entries;
    }
}
