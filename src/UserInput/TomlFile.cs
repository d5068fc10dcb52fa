using Fsw.Astro;
using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace Fsw.UserInput;

/// <summary>Parses TOML into sections that remember the line of each value.</summary>
public static class TomlFile
{
    /// <param name="keys">All the keys that the top level may have.</param>
    public static TomlSection Read(string path, params string[] keys) => Parse(InputFile.ReadText(path), path, keys);

    public static TomlSection Parse(string text, string path, params string[] keys)
    {
        var document = Syntax(text, path);
        if (document.HasErrors)
            document = Syntax(Mend(text), path);
        if (document.Diagnostics.FirstOrDefault(note => note.Kind == DiagnosticMessageKind.Error) is { } error)
        {
            string found = text.Split('\n').ElementAtOrDefault(error.Span.Start.Line)?.Trim() ?? "";
            throw new InvalidDataException(
                $"{path}:{error.Span.Start.Line + 1}: not valid TOML at {Spelling.Quote(found)}: {error.Message}"
            );
        }

        var root = new TomlSection(path, 1, "");
        foreach (var pair in document.KeyValues)
            Assign(root, pair);
        foreach (var table in document.Tables)
        {
            string[] names = Names(table.Name!);
            var parent = Descend(root, names[..^1], LineOf(table));
            var section =
                table is TableArraySyntax
                    ? parent.AppendSection(names[^1], LineOf(table))
                    : parent.OpenSection(names[^1], LineOf(table));
            foreach (var pair in table.Items)
                Assign(section, pair);
        }

        return root.Allowing(keys);
    }

    private static DocumentSyntax Syntax(string text, string path)
    {
        try
        {
            return SyntaxParser.Parse(text, path, validate: true);
        }
        catch (TomlException error)
        {
            // The parser lists every other fault, and gives no line for this one.
            throw new InvalidDataException($"{path}: not valid TOML: its lists or tables are nested too deeply", error);
        }
    }

    /// <summary>Undoes what web pages and spreadsheets do: no-break spaces, TRUE, and a decimal comma that cannot be one of thousands.</summary>
    private static string Mend(string text) =>
        string.Join(
            '\n',
            text.Split('\n')
                .Select(line =>
                {
                    var (plain, quoted) = line.IndexOfAny(['"', '\'']) is >= 0 and var quote
                        ? (line[..quote], line[quote..])
                        : (line, "");
                    plain = plain.Replace('\u00A0', ' ');
                    if (
                        plain.Split('#')[0].Split('=') is not [var key, var value]
                        || (quoted.Length > 0 && !plain.Contains('#'))
                    )
                    {
                        return plain + quoted;
                    }

                    if (bool.TryParse(value, out bool flag))
                        return $"{key}= {(flag ? "true" : "false")}";
                    return
                        NumberText.Parse(value, DecimalMark.Point) is null
                        && NumberText.Parse(value, DecimalMark.Comma) is { } number
                        ? $"{key}= {number}"
                        : plain + quoted;
                })
        );

    private static void Assign(TomlSection section, KeyValueSyntax pair)
    {
        string[] names = Names(pair.Key!);
        var parent = Descend(section, names[..^1], LineOf(pair));
        parent.Add(names[^1], LineOf(pair), Value(pair.Value!, parent, names[^1]));
    }

    private static object Value(ValueSyntax value, TomlSection parent, string key)
    {
        switch (value)
        {
            case InlineTableSyntax table:
                var section = parent.NewChild(key, LineOf(table));
                foreach (var item in table.Items)
                    Assign(section, item.KeyValue!);
                return section;
            case ArraySyntax array:
                return array.Items.Select(item => Value(item.Value!, parent, key)).ToList();
            case DateTimeValueSyntax { Kind: SyntaxKind.OffsetDateTimeByZ or SyntaxKind.OffsetDateTimeByNumber } time:
                return Instant.From(time.Value.DateTime);
            case DateTimeValueSyntax time:
                return time.Token!.Text!;
            default:
                return value switch
                {
                    IntegerValueSyntax integer => integer.Value,
                    FloatValueSyntax number => number.Value,
                    BooleanValueSyntax flag => flag.Value,
                    _ => (object)(((StringValueSyntax)value).Value ?? ""),
                };
        }
    }

    private static TomlSection Descend(TomlSection section, string[] names, int line) =>
        names.Aggregate(section, (parent, name) => parent.OpenSection(name, line));

    private static string[] Names(KeySyntax key) =>
        [Name(key.Key!), .. key.DotKeys.Select(dotted => Name(dotted.Key!))];

    private static string Name(BareKeyOrStringValueSyntax key) =>
        ((key is BareKeySyntax bare ? bare.Key!.Text : ((StringValueSyntax)key).Value) ?? "").Trim().ToLowerInvariant();

    private static int LineOf(SyntaxNode node) => node.Span.Start.Line + 1;
}
