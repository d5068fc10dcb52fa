using Fsw.UserInput;

namespace Fsw.Ground.Sky.Elements;

/// <summary>Finds the entries in a file of TLEs, each with or without a line for its name.</summary>
internal static class TleReader
{
    // No name is this long, so such a line is a heading, or a line of elements with a damaged start.
    private const int LeastDataLetters = 60;
    private const char NoBreakSpace = '\u00A0';

    public static IEnumerable<CatalogueEntry> Read(string text, string path)
    {
        List<TleLine> lines = [.. LinesOf(text, path)];
        string name = "";
        for (int at = 0; at < lines.Count; at++)
        {
            var line = lines[at];
            if (!Is('1', line) && !Is('2', line))
            {
                if (line.Text.Length < LeastDataLetters)
                    name = line.Text.StartsWith("0 ", StringComparison.Ordinal) ? line.Text[2..].Trim() : line.Text;
                continue;
            }

            bool isPair = Is('1', line) && at + 1 < lines.Count && Is('2', lines[at + 1]);
            yield return isPair ? EntryOf(name, line, lines[at + 1]) : EntryOfHalf(name, line);
            if (isPair)
                at++;
            name = "";
        }
    }

    private static IEnumerable<TleLine> LinesOf(string text, string path)
    {
        OrbitLimits.CheckLines(text, path);
        return TextLines
            .Filled(text)
            .Where(line => line.Text[0] != '#')
            .Select(line => new TleLine(path, line.Number, line.Text.Replace(NoBreakSpace, ' ')));
    }

    private static bool Is(char digit, TleLine line) =>
        line.Text is [var first, ' ' or '\t', ..]
        && first == digit
        && (line.Text.Length >= LeastDataLetters || line.CatalogueNumber is not null);

    // Damage to the number on one line must not hide the entry, or give it to another object.
    private static CatalogueEntry EntryOf(string name, TleLine first, TleLine second)
    {
        bool trustsSecond = first.CatalogueNumber != second.CatalogueNumber && !first.IsWhole;
        long? number = trustsSecond ? second.CatalogueNumber : first.CatalogueNumber;
        return new(first.Line, name, number, first.Designator, () => TleFields.Read(first, second));
    }

    private static CatalogueEntry EntryOfHalf(string name, TleLine line)
    {
        bool isFirst = Is('1', line);
        string fault = isFirst ? "line 1 of a TLE has no line 2 after it" : "line 2 of a TLE has no line 1 before it";
        return new(line.Line, name, line.CatalogueNumber, isFirst ? line.Designator : "", () =>
            throw line.Error(fault)
        );
    }
}
