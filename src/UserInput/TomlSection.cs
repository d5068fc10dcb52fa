using System.Globalization;
using Fsw.Astro;

namespace Fsw.UserInput;

/// <summary>
/// A TOML table, read strictly. A value of the wrong kind, out of range or under an unknown key is refused with its
/// file and line. Each getter takes the value to give for an absent key, and without one the key is required.
/// </summary>
public sealed class TomlSection
{
    private readonly string _path;
    private readonly int _line;
    private readonly string _name;
    private readonly Dictionary<string, (int Line, object Value)> _entries = [];

    internal TomlSection(string path, int line, string name) => (_path, _line, _name) = (path, line, name);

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
        if (!Has(key) && absent is double given)
            return given;
        double number = ToNumber(Get(key, null));
        return number >= least && number <= most ? number : throw Wrong(key, $"a number {Range(least, most)}");
    }

    public long Whole(string key, long least, long most, long? absent = null)
    {
        if (!Has(key) && absent is long given)
            return given;
        long? whole =
            Get(key, null) is long exact ? exact
            : ToNumber(Get(key, null)) is > -9e15 and < 9e15 and var number && double.IsInteger(number) ? (long)number
            : null;
        return whole >= least && whole <= most ? whole.Value : throw Wrong(key, $"a whole number {Range(least, most)}");
    }

    /// <summary>A whole number counts as text too.</summary>
    public string Text(string key, string? absent = null) =>
        Get(key, absent) switch
        {
            string text => text.Trim(),
            long whole => $"{whole}",
            _ => throw Wrong(key, "text in quotes"),
        };

    /// <summary>A file or folder, which may be given relative to this file.</summary>
    public string Path(string key, string? absent = null) =>
        System.IO.Path.Combine(System.IO.Path.GetDirectoryName(_path) ?? "", Text(key, absent));

    public T Choice<T>(string key, T? absent = null)
        where T : struct, Enum
    {
        if (!Has(key) && absent is T given)
            return given;
        string found = Text(key).ToLowerInvariant();
        string[] names = [.. Enum.GetNames<T>().Select(name => name.ToLowerInvariant())];
        int at = Array.IndexOf(names, found);
        return at >= 0
            ? Enum.GetValues<T>()[at]
            : throw Error(key, $"{key} is \"{found}\"; {Spelling.Hint(found, names)}");
    }

    public Instant Time(string key) =>
        Get(key, null) switch
        {
            Instant time => time,
            string text when UtcText.TryParse(text, out var time) => time,
            _ => throw Wrong(key, UtcText.Expected),
        };

    /// <summary>Text that a parser reads, which gives null for what it cannot.</summary>
    public T Parsed<T>(string key, Func<string, T?> parse, string expected, string? absent = null)
        where T : class => parse(Text(key, absent)) ?? throw Wrong(key, expected);

    public double[] Numbers(string key, int count) =>
        Get(key, null) is List<object> items
        && items.Count == count
        && items.All(item => double.IsFinite(ToNumber(item)))
            ? [.. items.Select(ToNumber)]
            : throw Wrong(key, $"a list of {count} numbers");

    public string[] Texts(string key) =>
        Get(key, null) is List<object> { Count: > 0 } items && items.All(item => item is string)
            ? [.. items.Cast<string>()]
            : throw Wrong(key, "a list of texts");

    /// <summary>A table with only the given keys. One that is absent is empty.</summary>
    public TomlSection Section(string key, params string[] keys) =>
        (Get(key, NewChild(key, _line)) as TomlSection ?? throw Wrong(key, $"a table, [{Qualified(key)}]")).Allowing(
            keys
        );

    /// <summary>The tables of an array, each with only the given keys.</summary>
    public TomlSection[] Sections(string key, params string[] keys) =>
        Get(key, new List<object>()) is List<object> items && items.All(item => item is TomlSection)
            ? [.. items.Select(item => ((TomlSection)item).Allowing(keys))]
            : throw Wrong(key, $"tables that each start with [[{Qualified(key)}]]");

    /// <summary>A refusal at a key's line, or at the table's if the key is null or absent.</summary>
    public InvalidDataException Error(string? key, string message) =>
        new($"{_path}:{(key is not null && _entries.TryGetValue(key, out var entry) ? entry.Line : _line)}: {message}");

    internal TomlSection Allowing(string[] keys) =>
        _entries.Keys.FirstOrDefault(key => !keys.Contains(key)) is { } unknown
            ? throw Error(unknown, $"unknown key \"{unknown}\"{Place}; {Spelling.Hint(unknown, keys)}")
            : this;

    internal void Add(string key, int line, object value)
    {
        if (!_entries.TryAdd(key, (line, value)))
            throw new InvalidDataException($"{_path}:{line}: \"{key}\" is already set on line {_entries[key].Line}");
    }

    internal TomlSection NewChild(string key, int line) => new(_path, line, Qualified(key));

    internal TomlSection OpenSection(string key, int line)
    {
        if (!Has(key))
            Add(key, line, NewChild(key, line));
        return _entries[key].Value switch
        {
            TomlSection section => section,
            List<object> and [.., TomlSection last] => last,
            _ => throw Wrong(key, "a table"),
        };
    }

    internal TomlSection AppendSection(string key, int line)
    {
        if (!Has(key))
            Add(key, line, new List<object>());
        var section = NewChild(key, line);
        (_entries[key].Value as List<object> ?? throw Wrong(key, "an array of tables")).Add(section);
        return section;
    }

    private string Place => _name.Length > 0 ? $" in [{_name}]" : "";

    private static double ToNumber(object value) =>
        value switch
        {
            long whole => whole,
            double number => number,
            string text
                when double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) =>
                number,
            _ => double.NaN,
        };

    private static string Range(double least, double most) =>
        most >= long.MaxValue ? $"of at least {least}" : $"from {least} to {most}";

    private string Qualified(string key) => _name.Length > 0 ? $"{_name}.{key}" : key;

    private object Get(string key, object? absent) =>
        _entries.TryGetValue(key, out var entry)
            ? entry.Value
            : absent ?? throw Error(null, $"\"{key}\" is missing{Place}");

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
}
