using Fsw.Ground.Sky.Elements;
using Fsw.Ground.Sky.Frames;
using Fsw.Ground.Sky.Planets;
using Fsw.UserInput;

namespace Fsw.Ground.Sky.Tables;

/// <summary>Reads orbit files of every format, told by their content. Each file is parsed once.</summary>
public sealed class OrbitFiles(EarthOrientation orientation, SolarSystem planets)
{
    private const int MaxListedNames = 8;

    // Both are by a file's full path.
    private readonly Dictionary<string, Func<string?, Orbit>> _files = [];
    private readonly Dictionary<(string Path, string? ObjectName), Orbit> _orbits = [];

    /// <param name="objectName">A name or a number. It may be null if the file holds one object.</param>
    public Orbit Read(string path, string? objectName)
    {
        string fullPath = InputFile.FullPath(path);
        if (_orbits.TryGetValue((fullPath, objectName), out var orbit))
            return orbit;
        if (!_files.TryGetValue(fullPath, out var find))
        {
            find = Parse(InputFile.ReadText(path), path);
            _files.Add(fullPath, find);
        }

        orbit = find(objectName);
        _orbits.Add((fullPath, objectName), orbit);
        return orbit;
    }

    /// <summary>Whether a text is one that it takes, for some object.</summary>
    internal static bool CanRead(string text)
    {
        try
        {
            if (TablesOf(text, "") is not { } segments)
                return ElementFiles.Recognises(text);
            return Stretch.AllOf(segments, "", EarthOrientation.None).Length > 0;
        }
        catch (InvalidDataException)
        {
            return false;
        }
    }

    /// <summary>Gives what finds an object in a file.</summary>
    internal Func<string?, Orbit> Parse(string text, string path)
    {
        if (string.IsNullOrWhiteSpace(text))
            throw new InvalidDataException($"{path}: it is empty, expected an orbit");
        if (TablesOf(text, path) is { } segments)
            return objectName => new TabledOrbit(Select(segments, objectName, path), path, orientation, planets);
        if (!ElementFiles.Recognises(text))
        {
            throw new InvalidDataException(
                $"{path}: it is in no format of orbits that is known, expected TLE, OMM, OEM, STK's .e, CPF, SP3 "
                    + "or a Horizons table of vectors"
            );
        }

        var catalogue = ElementFiles.Read(text, path);
        return objectName => catalogue.Find(objectName, orientation);
    }

    /// <summary>Null if the text is no table.</summary>
    internal static List<TableSegment>? TablesOf(string text, string path)
    {
        // A Horizons table may quote a TLE or an OEM's name in its heading, so it comes first.
        if (HorizonsReader.Recognises(text))
            return HorizonsReader.Read(text, path);
        if (OemParser.Recognises(text))
            return [.. OemParser.Parse(text, path).Select(segment => segment.ToTable())];
        if (StkReader.Recognises(text))
            return StkReader.Read(text, path);
        if (Sp3Reader.Recognises(text))
            return Sp3Reader.Read(text, path);
        return CpfReader.Recognises(text) ? CpfReader.Read(text, path) : null;
    }

    private static List<TableSegment> Select(List<TableSegment> segments, string? objectName, string path)
    {
        if (segments.Count == 0)
            throw new InvalidDataException($"{path}: it holds no positions");

        // A file that does not name its object cannot be of another.
        if (segments.All(segment => segment.Names.Length == 0))
            return segments;
        var chosen = objectName is null ? segments : segments.FindAll(segment => IsCalled(segment, objectName));
        if (chosen.Count == 0)
            throw new InvalidDataException($"{path}: it has no object \"{objectName}\", only {Listed(segments)}");

        if (chosen.DistinctBy(segment => segment.Names.FirstOrDefault()).Count() > 1)
            throw new InvalidDataException($"{path}: it holds {Listed(chosen)}; say which with `object`");
        return chosen;
    }

    private static bool IsCalled(TableSegment segment, string name) =>
        segment.Names.Any(own => Plain(own) == Plain(name));

    private static string Plain(string name) => name.Trim().Replace('_', ' ').TrimStart('0').ToUpperInvariant();

    private static string Listed(List<TableSegment> segments)
    {
        string[] names = [.. segments.Select(segment => segment.Names.FirstOrDefault("")).Distinct()];
        string listed = string.Join(", ", names.Take(MaxListedNames).Select(Spelling.Quote));
        return names.Length > MaxListedNames ? $"{listed} and {names.Length - MaxListedNames} more" : listed;
    }
}
