using Fsw.Astro;
using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace Fsw.UserInput;

/// <summary>Parses TOML into sections that remember the line of each value.</summary>
public static class TomlFile
{
    private const int MaxMessageLetters = 200;

    /// <param name="keys">All the keys that the top level may have.</param>
    public static TomlSection Read(string path, params string[] keys)
    {
        string text = InputFile.ReadText(path, InputLimits.TomlBytes);
        return Parse(text, path, keys);
    }

    /// <inheritdoc cref="Read"/>
    public static TomlSection Parse(string text, string path, params string[] keys)
    {
        new TomlLimits(text, path).Check();
        var document = ValidSyntax(text, path);
        var root = new TomlSection(path, line: 1, parent: null, key: "");
        foreach (var pair in document.KeyValues)
            Assign(root, pair);
        foreach (var table in document.Tables)
        {
            var section = Open(root, table);
            foreach (var pair in table.Items)
                Assign(section, pair);
        }

        root.RefuseKeysOtherThan(keys);
        return root;
    }

    private static DocumentSyntax ValidSyntax(string text, string path)
    {
        var document = Syntax(text, path);
        if (document.HasErrors && TomlRepair.Mend(text) is var mended && mended != text)
        {
            new TomlLimits(mended, path).Check();
            document = Syntax(mended, path);
        }

        var error = document.Diagnostics.FirstOrDefault(note => note.Kind == DiagnosticMessageKind.Error);
        if (error is null)
            return document;

        int lineIndex = error.Span.Start.Line;
        string found = TextLines.Excerpt(text, lineIndex);
        throw new InvalidDataException(
            $"{path}:{lineIndex + 1}: not valid TOML at {Spelling.Quote(found)}: {Shortened(error.Message)}"
        );
    }

    /// <summary>The parser's message may quote a whole value.</summary>
    private static string Shortened(string message) =>
        message.Length > MaxMessageLetters ? $"{message[..MaxMessageLetters]}..." : message;

    private static DocumentSyntax Syntax(string text, string path)
    {
        try
        {
            // Its check for repeats quotes the earlier table in full for each one, so the sections check for those.
            return SyntaxParser.Parse(text, path, validate: false);
        }
        catch (TomlException error)
        {
            // The parser lists every other fault, and gives no line for this one.
            throw new InvalidDataException($"{path}: not valid TOML: its lists or tables are nested too deeply", error);
        }
    }

    /// <summary>The section that a heading such as [a.b] or [[a.b]] starts.</summary>
    private static TomlSection Open(TomlSection root, TableSyntaxBase table)
    {
        string[] names = Names(table.Name!);
        int line = LineOf(table);
        var parent = Descend(root, names[..^1], line);
        if (table is TableArraySyntax)
            return parent.AppendSection(names[^1], line);
        return parent.BeginSection(names[^1], line);
    }

    private static void Assign(TomlSection section, KeyValueSyntax pair)
    {
        string[] names = Names(pair.Key!);
        string key = names[^1];
        int line = LineOf(pair);
        var parent = Descend(section, names[..^1], line);
        object value = ValueOf(pair.Value!, parent, key);
        parent.Add(key, line, value);
    }

    private static object ValueOf(ValueSyntax value, TomlSection parent, string key) =>
        value switch
        {
            InlineTableSyntax table => SectionOf(table, parent, key),
            ArraySyntax array => array.Items.Select(item => ValueOf(item.Value!, parent, key)).ToList(),
            DateTimeValueSyntax time when HasZone(time) => Instant.From(time.Value.DateTime),
            DateTimeValueSyntax time => time.Token!.Text!,
            IntegerValueSyntax integer => integer.Value,
            FloatValueSyntax number => number.Value,
            BooleanValueSyntax flag => flag.Value,
            _ => ((StringValueSyntax)value).Value ?? "",
        };

    private static bool HasZone(DateTimeValueSyntax time) =>
        time.Kind is SyntaxKind.OffsetDateTimeByZ or SyntaxKind.OffsetDateTimeByNumber;

    private static TomlSection SectionOf(InlineTableSyntax table, TomlSection parent, string key)
    {
        var section = parent.NewChild(key, LineOf(table));
        section.IsDefined = true;
        foreach (var item in table.Items)
            Assign(section, item.KeyValue!);
        return section;
    }

    /// <summary>Follows the parts of a dotted key, and makes the tables that do not yet exist.</summary>
    private static TomlSection Descend(TomlSection section, string[] names, int line)
    {
        foreach (string name in names)
            section = section.OpenSection(name, line);
        return section;
    }

    private static string[] Names(KeySyntax key) =>
        [Name(key.Key!), .. key.DotKeys.Select(dotted => Name(dotted.Key!))];

    private static string Name(BareKeyOrStringValueSyntax key)
    {
        string? written = key is BareKeySyntax bare ? bare.Key!.Text : ((StringValueSyntax)key).Value;
        return written?.Trim().ToLowerInvariant() ?? "";
    }

    private static int LineOf(SyntaxNode node) => node.Span.Start.Line + 1;
}
