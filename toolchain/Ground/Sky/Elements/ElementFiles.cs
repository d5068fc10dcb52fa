using System.Text.RegularExpressions;

namespace Fsw.Ground.Sky.Elements;

/// <summary>Reads files of mean elements: TLEs, and OMMs as KVN, XML, JSON or CSV. Their content tells which.</summary>
internal static partial class ElementFiles
{
    // Enough to get past any heading, and past some damaged entries.
    private const int OpeningLetters = 16_384;

    private delegate IEnumerable<CatalogueEntry> Reader(string text, string path);

    public static bool Recognises(string text) => ReaderOf(text) is not null;

    public static ElementCatalogue Read(string text, string path)
    {
        if (ReaderOf(text) is not { } read)
            throw new InvalidDataException($"{path}: expected TLEs, or OMMs as KVN, XML, JSON or CSV");
        List<CatalogueEntry> entries = [.. read(text, path).Take(OrbitLimits.Entries + 1)];
        OrbitLimits.CheckEntries(entries.Count, path);
        return new(entries, path);
    }

    private static Reader? ReaderOf(string text)
    {
        var opening = text.AsSpan(0, Math.Min(text.Length, OpeningLetters)).TrimStart();
        bool hasOmmKey = opening.Contains("MEAN_MOTION", StringComparison.OrdinalIgnoreCase);
        if (opening is ['<', ..] && OmmTag().IsMatch(opening))
            return OmmReader.ReadXml;
        if (opening is ['[' or '{', ..] or ['/', '/' or '*', ..] && hasOmmKey)
            return OmmReader.ReadJson;
        if (OmmVersionLine().IsMatch(opening))
            return OmmReader.ReadKvn;
        if (hasOmmKey && OmmHeadings().IsMatch(opening))
            return OmmReader.ReadCsv;

        // A table from Horizons may quote the TLE that it was made from.
        bool isHorizons = opening.Contains("$$SOE", StringComparison.Ordinal);
        return !isHorizons && TleLine().IsMatch(opening) ? TleReader.Read : null;
    }

    [GeneratedRegex(@"<(\w+:)?omm[\s>]")]
    private static partial Regex OmmTag();

    [GeneratedRegex(@"^[ \t]*CCSDS_OMM_VERS", RegexOptions.Multiline)]
    private static partial Regex OmmVersionLine();

    [GeneratedRegex("""(^|[,;\t])[ "]*MEAN_MOTION[ "]*[,;\t]""", RegexOptions.Multiline | RegexOptions.IgnoreCase)]
    private static partial Regex OmmHeadings();

    // The first line, by its number and class, or the second, by the columns of its first two angles.
    [GeneratedRegex(
        @"^[ \t]*(1\s+[0-9A-Z][0-9]{0,4}[UCS]\s|2 [ 0-9A-Z]{5} [ 0-9]{3}\.[0-9]{4} [ 0-9]{3}\.[0-9]{4} [0-9]{7} )",
        RegexOptions.Multiline
    )]
    private static partial Regex TleLine();
}
