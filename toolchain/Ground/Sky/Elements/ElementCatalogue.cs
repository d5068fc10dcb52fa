using Fsw.Ground.Sky.Frames;
using Fsw.UserInput;

namespace Fsw.Ground.Sky.Elements;

/// <summary>The objects of a file of TLEs or OMMs.</summary>
internal sealed class ElementCatalogue
{
    private const int MostListed = 8;

    private readonly string _path;
    private readonly List<CatalogueEntry> _entries;
    private readonly ILookup<long?, CatalogueEntry> _byNumber;
    private readonly ILookup<string, CatalogueEntry> _byName;

    public ElementCatalogue(List<CatalogueEntry> entries, string path)
    {
        if (entries.Count == 0)
            throw new InvalidDataException($"{path}: it holds no element set");
        _path = path;
        _entries = entries;
        _byNumber = entries.ToLookup(entry => entry.Number);
        _byName = entries.Where(entry => entry.Name.Length > 0).ToLookup(entry => ObjectNames.Plain(entry.Name));
    }

    /// <param name="objectName">
    /// A name, a catalogue number or an international designator. It may be null if the file has one object.
    /// </param>
    public ElementOrbit Find(string? objectName, EarthOrientation orientation)
    {
        var entries = objectName is null ? _entries : Matching(objectName);
        var objects = OneOfEach(entries);
        if (objects.Count == 1)
            return OrbitOf(entries, orientation);

        throw new InvalidDataException(
            objectName is null
                ? $"{_path}: it holds {objects.Count:N0} objects, so set object to one of {Listed(objects)}"
                : $"{_path}: {Spelling.Quote(objectName)} names {objects.Count:N0} objects, "
                    + $"so set object to the number of one of {Listed(objects)}"
        );
    }

    private static List<CatalogueEntry> OneOfEach(IEnumerable<CatalogueEntry> entries) =>
        [.. entries.DistinctBy(entry => entry.Identity)];

    private static string Listed(List<CatalogueEntry> objects)
    {
        string shown = string.Join(", ", objects.Take(MostListed).Select(entry => entry.Label));
        return objects.Count > MostListed ? $"{shown} and {objects.Count - MostListed:N0} more" : shown;
    }

    private List<CatalogueEntry> Matching(string objectName)
    {
        if (ObjectNames.NumberOf(objectName) is { } number && _byNumber.Contains(number))
            return [.. _byNumber[number]];
        string plain = ObjectNames.Plain(objectName);
        if (_byName.Contains(plain))
            return [.. _byName[plain]];

        string designator = ObjectNames.DesignatorOf(objectName);
        var designated =
            designator.Length == 0
                ? []
                : _entries.FindAll(entry => ObjectNames.DesignatorOf(entry.Designator) == designator);
        if (designated.Count > 0)
            return designated;
        throw new InvalidDataException($"{_path}: it has no object {Spelling.Quote(objectName)}; {Hint(plain)}");
    }

    private string Hint(string plain)
    {
        string[] names = [.. _byName.Select(named => named.Key)];
        bool isNumber = plain.All(char.IsAsciiDigit);
        string[] near = isNumber ? [] : [.. names.Where(name => name.Contains(plain, StringComparison.Ordinal))];
        if (near.Length == 0 && !isNumber && Spelling.Closest(plain, names) is { } closest)
            near = [closest];
        if (near.Length == 0)
            return $"it has {Listed(OneOfEach(_entries))}";

        var likeliestFirst = near.OrderBy(name => name.IndexOf(plain, StringComparison.Ordinal));
        return $"did you mean {Listed(OneOfEach(likeliestFirst.SelectMany(name => _byName[name])))}?";
    }

    // Of two sets with one epoch, the later in the file is taken for a correction.
    private ElementOrbit OrbitOf(List<CatalogueEntry> entries, EarthOrientation orientation)
    {
        Dictionary<Moment, (CatalogueEntry Entry, ElementSet Set)> byEpoch = [];
        List<string> damage = [];
        foreach (var entry in entries)
        {
            if (ReadOrNote(entry, damage) is not { } set)
                continue;
            if (byEpoch.TryGetValue(set.Epoch, out var twin) && twin.Set != set)
                RequireOneName(twin.Entry, entry);
            byEpoch[set.Epoch] = (entry, set);
        }

        if (byEpoch.Count == 0)
            throw new InvalidDataException(damage[0]);
        var sets = byEpoch.Values.Select(read => read.Set).OrderBy(set => set.Epoch.SinceJ2000S);
        string[] notes = [.. damage.Select(fault => $"{fault}; the object's other element sets are used")];
        return new([.. sets], $"{_path}: {entries[^1].Label}", notes, orientation);
    }

    private static ElementSet? ReadOrNote(CatalogueEntry entry, List<string> damage)
    {
        try
        {
            return entry.Read();
        }
        catch (InvalidDataException error)
        {
            damage.Add(error.Message);
            return null;
        }
    }

    // The objects of a constellation that is only planned often share a made-up number.
    private void RequireOneName(CatalogueEntry first, CatalogueEntry second)
    {
        if (ObjectNames.Plain(first.Name) == ObjectNames.Plain(second.Name))
            return;
        throw new InvalidDataException(
            $"{_path}:{second.Line}: {second.Label} has the same number and epoch as {first.Label} "
                + $"on line {first.Line}, so set object to the name of one"
        );
    }
}
