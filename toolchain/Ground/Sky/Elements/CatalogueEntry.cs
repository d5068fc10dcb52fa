namespace Fsw.Ground.Sky.Elements;

/// <summary>
/// One element set in a file. Only what names it is read until it is wanted, so damage to it harms no other object.
/// </summary>
/// <param name="Name">Empty if it has none, as is the designator.</param>
/// <param name="Read">It refuses a damaged entry.</param>
internal sealed record CatalogueEntry(int Line, string Name, long? Number, string Designator, Func<ElementSet> Read)
{
    /// <summary>What tells its object from the others.</summary>
    public string Identity => Number is { } number ? $"{number}" : $"{Name} {Designator}";

    public string Label =>
        (string.Concat(Name.Select(letter => char.IsControl(letter) ? ' ' : letter)), Number) switch
        {
            ("", null) => $"the object on line {Line}",
            ("", _) => $"object {Number}",
            (var name, null) => name,
            (var name, _) => $"{name} [{Number}]",
        };
}
