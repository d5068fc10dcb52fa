using System.Globalization;
using Fsw.Astro;

namespace Fsw.UserInput;

/// <summary>
/// A TOML table, read strictly. A value of the wrong kind, out of range or under an unknown key is refused with its
/// file and line. Each getter takes the value to give for an absent key, and without one the key is required.
/// </summary>
public sealed class TomlSection
{
    // Just under 2^53, up to which a double holds every whole number.
    private const double ExactWholeLimit = 9e15;

    private readonly string _path;
    private readonly int _line;
    private readonly TomlSection? _parent;
    private readonly string _key;

    // A value is a bool, a long, a double, a string, an Instant, a TomlSection or a List<object> of these.
    private readonly Dictionary<string, (int Line, object Value)> _entries = [];

    /// <param name="parent">Null for the top level.</param>
    internal TomlSection(string path, int line, TomlSection? parent, string key)
    {
        _path = path;
        _line = line;
        _parent = parent;
        _key = key;
    }

    /// <summary>Where the table starts in its file.</summary>
    public int Line => _line;

    /// <summary>Whether a heading or braces have begun it, which TOML allows only once.</summary>
    internal bool IsDefined { get; set; }

    /// <summary>The words with which an error says which table it is about.</summary>
    private string Place => _parent is null ? "" : $" in [{_parent.Qualified(_key)}]";

    public bool Has(string key) => _entries.ContainsKey(key);

    public bool Flag(string key, bool? absent = null) =>
        Get(key, absent) switch
        {
            bool flag => flag,
            string text when bool.TryParse(text, out bool flag) => flag,
            _ => throw Wrong(key, "true or false"),
        };

    public double Number(string key, double least, double most, double? absent = null)
    {
        if (!Has(key) && absent is double byDefault)
            return byDefault;
        double number = ToNumber(Get(key));
        if (number >= least && number <= most)
            return number;
        throw Wrong(key, $"a number {Range(least, most)}");
    }

    public long Whole(string key, long least, long most, long? absent = null)
    {
        if (!Has(key) && absent is long byDefault)
            return byDefault;
        long? whole = ToWhole(Get(key));
        if (whole >= least && whole <= most)
            return whole.Value;
        throw Wrong(key, $"a whole number {Range(least, most)}");
    }

    /// <summary>A whole number counts as text too.</summary>
    public string Text(string key, string? absent = null) =>
        Get(key, absent) switch
        {
            string text => text.Trim(),
            long whole => $"{whole}",
            _ => throw Wrong(key, "text in quotes"),
        };

    /// <summary>Null for a value of any other kind.</summary>
    public string? TextOrNull(string key) => (Get(key) as string)?.Trim();

    /// <summary>A file or folder, which may be given relative to this file.</summary>
    public string Path(string key, string? absent = null) => Beside(Text(key, absent));

    /// <summary>The same, for a path that is only a part of a value.</summary>
    public string Beside(string path)
    {
        string folder = System.IO.Path.GetDirectoryName(_path) ?? "";
        return System.IO.Path.Combine(folder, path);
    }

    /// <summary>One <see cref="Path"/>, or a list of them.</summary>
    public string[] Paths(string key) => [.. OneOrMoreTexts(key).Select(Beside)];

    /// <summary>One of an enum's names, in any letter case.</summary>
    public T Choice<T>(string key, T? absent = null)
        where T : struct, Enum
    {
        if (!Has(key) && absent is T byDefault)
            return byDefault;
        return Choose<T>(key, Text(key));
    }

    /// <summary>One of an enum's names, or a list of them.</summary>
    public T[] Choices<T>(string key)
        where T : struct, Enum => [.. OneOrMoreTexts(key).Select(text => Choose<T>(key, text))];

    public Instant Time(string key) => TimeOrNull(key) ?? throw Wrong(key, UtcText.Expected);

    /// <summary>Null for a value of any other kind.</summary>
    public Instant? TimeOrNull(string key) =>
        Get(key) switch
        {
            Instant time => time,
            string text when UtcText.TryParse(text, out var time) => time,
            _ => null,
        };

    /// <summary>Text that a parser reads, which gives null for what it cannot.</summary>
    public T Parsed<T>(string key, Func<string, T?> parse, string expected, string? absent = null)
        where T : class
    {
        string text = Text(key, absent);
        return parse(text) ?? throw Wrong(key, expected);
    }

    public double[] Numbers(string key, int count)
    {
        if (Get(key) is List<object> items && items.Count == count)
        {
            double[] numbers = [.. items.Select(ToNumber)];
            if (numbers.All(double.IsFinite))
                return numbers;
        }

        throw Wrong(key, $"a list of {count} numbers");
    }

    public string[] Texts(string key)
    {
        if (Get(key) is not List<object> items || items.Count == 0 || items.Any(item => item is not string))
            throw Wrong(key, "a list of texts");
        return [.. items.Cast<string>()];
    }

    /// <summary>A text, or a list of them. A whole number counts as text too.</summary>
    public string[] OneOrMoreTexts(string key)
    {
        if (Get(key) is not List<object> items)
            return [Text(key)];
        if (items.Count == 0 || items.Any(item => item is not (string or long)))
            throw Wrong(key, "a text or a list of texts");
        return [.. items.Select(item => $"{item}".Trim())];
    }

    /// <summary>A table with only the given keys. One that is absent is empty.</summary>
    public TomlSection Section(string key, params string[] keys)
    {
        if (!Has(key))
            return NewChild(key, _line);
        if (Get(key) is not TomlSection section)
            throw Wrong(key, $"a table, [{Qualified(key)}]");
        section.RefuseKeysOtherThan(keys);
        return section;
    }

    /// <summary>The tables of an array, each with only the given keys. One that is absent is empty.</summary>
    public TomlSection[] Sections(string key, params string[] keys)
    {
        if (!Has(key))
            return [];
        if (Get(key) is not List<object> items || items.Any(item => item is not TomlSection))
            throw Wrong(key, $"tables that each start with [[{Qualified(key)}]]");

        TomlSection[] sections = [.. items.Cast<TomlSection>()];
        foreach (var section in sections)
            section.RefuseKeysOtherThan(keys);
        return sections;
    }

    /// <summary>A refusal at a key's line, or at the table's if the key is null or absent.</summary>
    public InvalidDataException Error(string? key, string message)
    {
        int line = key is not null && Has(key) ? _entries[key].Line : _line;
        return new($"{_path}:{line}: {message}");
    }

    internal void RefuseKeysOtherThan(string[] keys)
    {
        string? unknown = _entries.Keys.FirstOrDefault(key => !keys.Contains(key));
        if (unknown is not null)
            throw Error(unknown, $"unknown key {Spelling.Quote(unknown)}{Place}; {Spelling.Hint(unknown, keys)}");
    }

    internal void Add(string key, int line, object value)
    {
        if (Has(key))
            throw AlreadySet(key, line);
        _entries.Add(key, (line, value));
    }

    /// <summary>An empty table that is named as one of this table's, but is not added to it.</summary>
    internal TomlSection NewChild(string key, int line) => new(_path, line, this, key);

    /// <summary>The table under a key, which is made if it is absent. Of an array of tables, the last.</summary>
    internal TomlSection OpenSection(string key, int line)
    {
        if (!Has(key))
            Add(key, line, NewChild(key, line));
        return Get(key) switch
        {
            TomlSection section => section,
            List<object> and [.., TomlSection last] => last,
            _ => throw Wrong(key, "a table"),
        };
    }

    /// <summary>The table that a heading such as [a] begins.</summary>
    internal TomlSection BeginSection(string key, int line)
    {
        if (Has(key) && Get(key) is not TomlSection { IsDefined: false })
            throw AlreadySet(key, line);
        var section = OpenSection(key, line);
        section.IsDefined = true;
        return section;
    }

    /// <summary>A new table at the end of the array under a key.</summary>
    internal TomlSection AppendSection(string key, int line)
    {
        if (!Has(key))
            Add(key, line, new List<object>());
        if (Get(key) is not List<object> sections)
            throw AlreadySet(key, line);
        var section = NewChild(key, line);
        sections.Add(section);
        return section;
    }

    /// <summary>NaN, which lies in no range, for a value that is no number. A number may be in quotes.</summary>
    private static double ToNumber(object value) =>
        value switch
        {
            long whole => whole,
            double number => number,
            string text => ParseNumber(text),
            _ => double.NaN,
        };

    private static double ParseNumber(string text)
    {
        bool isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number);
        return isNumber ? number : double.NaN;
    }

    private static long? ToWhole(object value)
    {
        if (value is long whole)
            return whole;
        double number = ToNumber(value);
        bool isExactlyWhole = double.IsInteger(number) && Math.Abs(number) < ExactWholeLimit;
        return isExactlyWhole ? (long)number : null;
    }

    private static string Range(double min, double max) =>
        max >= long.MaxValue ? $"of at least {min}" : $"from {min} to {max}";

    /// <summary>With the names of the tables around it, as in "a.b".</summary>
    private string Qualified(string key) => _parent is null ? key : $"{_parent.Qualified(_key)}.{key}";

    private object Get(string key, object? absent = null)
    {
        if (_entries.TryGetValue(key, out var entry))
            return entry.Value;
        return absent ?? throw Error(null, $"\"{key}\" is missing{Place}");
    }

    private InvalidDataException AlreadySet(string key, int line) =>
        new($"{_path}:{line}: {Spelling.Quote(key)} is already set on line {_entries[key].Line}");

    private InvalidDataException Wrong(string key, string expected)
    {
        string found = _entries[key].Value switch
        {
            string text => Spelling.Quote(text),
            bool flag => flag ? "true" : "false",
            TomlSection => "a table",
            List<object> items => $"a list of {items.Count}",
            var other => $"{other}",
        };
        return Error(key, $"{key} is {found}, expected {expected}");
    }

    private T Choose<T>(string key, string text)
        where T : struct, Enum
    {
        string found = text.ToLowerInvariant();
        if (EnumWords.Parse<T>(found) is { } choice)
            return choice;
        throw Error(key, $"{key} is {Spelling.Quote(found)}; {Spelling.Hint(found, EnumWords.Of<T>())}");
    }
}
