using Fsw.Astro;
using Fsw.Ground.Sky.Frames;
using Fsw.Ground.Sky.Planets;
using Fsw.UserInput;

namespace Fsw.Ground.Sky.Windows;

/// <summary>Where a network file's nodes are, and what can stand between them.</summary>
public sealed class NetworkSky
{
    /// <summary>No other body comes between two points that are both this near the Earth's centre.</summary>
    internal const double InsideMoonsOrbitKm = 340_000;

    private readonly string _path;
    private readonly IReadOnlyDictionary<long, Place> _places;

    internal NetworkSky(
        string path,
        EarthOrientation orientation,
        SolarSystem planets,
        IReadOnlyDictionary<long, Place> places
    )
    {
        _path = path;
        _places = places;
        Orientation = orientation;
        Planets = planets;
        Nodes = [.. places.Keys.Order()];
    }

    public EarthOrientation Orientation { get; }

    public SolarSystem Planets { get; }

    /// <summary>Those that have a site or an orbit, in order.</summary>
    public IReadOnlyList<long> Nodes { get; }

    /// <summary>A <see cref="Site"/> for a site, and null for a node that the file does not place.</summary>
    public Orbit? OrbitOf(long node) => _places.GetValueOrDefault(node)?.Orbit;

    /// <summary>Null for any node but a site.</summary>
    public ElevationMask? MaskOf(long node) => _places.GetValueOrDefault(node)?.Horizon?.Mask;

    /// <summary>Why two nodes cannot see each other at an instant, or null if they can.</summary>
    /// <exception cref="InvalidDataException">One of them has no place, or none at that time.</exception>
    public string? Obstruction(long tx, long rx, Moment time)
    {
        var sender = EndOf(tx, time);
        var receiver = EndOf(rx, time);
        bool areNear = Math.Max(sender.Km.Length, receiver.Km.Length) < InsideMoonsOrbitKm;
        Body[] bodies = areNear ? [Body.Earth] : Enum.GetValues<Body>();
        return Sightline.Obstruction(sender, receiver, bodies.Select(body => (body, CentreOf(body, time).Km)));
    }

    /// <summary>What the operator should know of the orbits and the models over a period.</summary>
    /// <param name="nodes">Those that matter. Any that has no place is passed over.</param>
    /// <exception cref="InvalidDataException">An orbit does not cover the period.</exception>
    public IReadOnlyList<string> Check(IEnumerable<long> nodes, Moment start, Moment end)
    {
        long[] placed = [.. nodes.Where(_places.ContainsKey).Distinct().Order()];
        List<string> ofModels = [.. Orientation.Check(start, end)];
        if (placed.Any(node => _places[node].Orbit.Centre != Body.Earth))
            ofModels.AddRange(Planets.Check(start, end));

        List<string> notes = [.. ofModels];
        foreach (long node in placed)
        {
            var place = _places[node];
            var ofOrbit = InputFile.Named($"node {node}", () => place.Orbit.Check(start, end));
            notes.AddRange(ofOrbit.Except(ofModels).Select(note => $"node {node}: {note}"));
            if (BodyNote(place) is { } bodyNote)
                notes.Add($"node {node}: {bodyNote}");
        }

        return notes;
    }

    internal Place PlaceOf(long node) =>
        _places.GetValueOrDefault(node)
        ?? throw new InvalidDataException($"{_path}: node {node} has no site and no orbit, expected one of them");

    /// <summary>From the Earth's centre.</summary>
    internal StateVector StateOf(Orbit orbit, Moment time) => orbit.At(time) + CentreOf(orbit.Centre, time);

    /// <summary>From the Earth's centre.</summary>
    internal StateVector CentreOf(Body body, Moment time) =>
        body == Body.Earth ? default : Planets.Of(body, Body.Earth, time);

    /// <summary>
    /// Files give craft all over the solar system from the Earth's centre or the Sun's, so those two say nothing of
    /// where a node is.
    /// </summary>
    private static string? BodyNote(Place place)
    {
        var centre = place.Orbit.Centre;
        if (centre is Body.Earth or Body.Sun || (Place.BodyCalled(place.BodyName) ?? centre) == centre)
            return null;
        return $"its orbit is at {Bodies.NameOf(centre)}, and its body is \"{place.BodyName}\"; "
            + "the orbit says where it is, and the body only which acquisition figures it uses";
    }

    private LinkEnd EndOf(long node, Moment time)
    {
        var place = PlaceOf(node);
        Vector3D km = StateOf(place.Orbit, time).Km;
        return new(node, km, place.Horizon?.Turned(Orientation.ToGcrf(Frame.Itrf, time)));
    }
}
