using System.Xml;
using Fsw.UserInput;

namespace Fsw.Ground.Sky;

/// <summary>Holds files of orbits and of the Earth's orientation to their limits, before they are parsed.</summary>
internal static class OrbitLimits
{
    /// <summary>Three weeks with a state each second, or every object in orbit as an OMM.</summary>
    public const int Lines = 2_000_000;

    /// <summary>The IERS has one for each day since 1962.</summary>
    public const int EopLines = 200_000;

    /// <summary>A state takes eight elements, and may have six units.</summary>
    public const int XmlParts = 6_000_000;

    /// <summary>The standard has some hundreds, and the reader keeps each that it meets.</summary>
    public const int XmlNames = 10_000;

    /// <summary>Of one file: its OEM segments, or its sets of elements.</summary>
    public const int Entries = 500_000;

    public static void CheckLines(string text, string path) => TextLines.CheckLimits(text, path, Lines);

    public static void CheckEntries(int count, string path)
    {
        if (count > Entries)
            throw InputLimits.Refusal(path, Entries, "segments or element sets");
    }

    /// <summary>
    /// A reader from the start of a text. It expands no entity and opens no other file. The declaration must come
    /// first, so blank lines before it go, and are counted.
    /// </summary>
    /// <exception cref="XmlException">The XML is damaged.</exception>
    public static XmlReader OpenXml(string text, string path)
    {
        CheckParts(text, path);
        CheckShape(text, path);
        return ReaderOf(text);
    }

    private static void CheckShape(string text, string path)
    {
        // The reader gives one string for each name, so a long one need not be hashed again.
        HashSet<string> names = new(ReferenceEqualityComparer.Instance);
        using var reader = ReaderOf(text);
        while (reader.Read())
        {
            if (reader.Depth > InputLimits.MarkupDepth)
                throw InputLimits.Refusal(path, InputLimits.MarkupDepth, "levels of nested elements");
            do
            {
                names.Add(reader.Name);
                names.Add(reader.NamespaceURI);
            } while (reader.MoveToNextAttribute());
            if (names.Count > XmlNames)
                throw InputLimits.Refusal(path, XmlNames, "different names of elements and attributes");
        }
    }

    private static XmlReader ReaderOf(string text)
    {
        int blankLetters = text.Length - text.AsSpan().TrimStart().Length;
        var settings = new XmlReaderSettings
        {
            DtdProcessing = DtdProcessing.Ignore,
            XmlResolver = null,
            IgnoreComments = true,
            IgnoreProcessingInstructions = true,
            IgnoreWhitespace = true,
            LineNumberOffset = text.AsSpan(0, blankLetters).Count('\n'),
        };
        return XmlReader.Create(new StringReader(text[blankLetters..]), settings);
    }

    /// <summary>The reader takes in a whole tag or text at once, so their lengths are checked without it.</summary>
    private static void CheckParts(string text, string path)
    {
        int parts = text.AsSpan().Count('=');
        foreach (var range in text.AsSpan().Split('<'))
        {
            var afterBracket = text.AsSpan(range);
            if (afterBracket.Length > InputLimits.LineLetters)
            {
                string place = $"{path}:{TextLines.NumberAt(text, range.Start.Value)}";
                throw InputLimits.Refusal(place, InputLimits.LineLetters, "characters in a tag and its text");
            }

            if (afterBracket is not ['/', ..])
                parts++;
            if (parts > XmlParts)
                throw InputLimits.Refusal(path, XmlParts, "XML elements and attributes");
        }
    }
}
