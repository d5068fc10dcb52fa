using Fsw.Ground.Sky.Frames;

namespace Fsw.Ground.Sky.Windows;

/// <summary>Where a network file puts a node, and for a site what its sky is like.</summary>
internal sealed record Place(Orbit Orbit)
{
    /// <summary>In ITRF. Null for a spacecraft.</summary>
    public Horizon? Horizon { get; private init; }

    /// <summary>The chance that a site's sky is clear, where no forecast gives it.</summary>
    public double Clear { get; init; } = 1;

    public Forecast? Forecast { get; init; }

    /// <summary>What the file calls the node's body.</summary>
    public string BodyName { get; init; } = "";

    /// <summary>Null for a name, in any letter case, that is no body's.</summary>
    public static Body? BodyCalled(string name) =>
        Enum.GetValues<Body>()
            .Select(body => (Body?)body)
            .FirstOrDefault(body => name.Equals($"{body}", StringComparison.OrdinalIgnoreCase));

    public static Place Of(Site site, ElevationMask mask) =>
        new(site) { Horizon = new(Body.Earth, site.East, site.North, site.Up, mask) };
}
