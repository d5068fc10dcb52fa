using Fsw.Astro.Ephemerides;

namespace Fsw.Astro.Pointing;

/// <summary>Where a partner is to be seen, and where to send to it, as unit vectors in J2000.</summary>
public abstract record Sight
{
    /// <summary>
    /// How far apart samples may lie for a parabola through them to be good to a fraction of a microradian.
    /// </summary>
    internal abstract int KnotS { get; }

    /// <summary>Whether it is between fitted trajectories, and so is true to a few microradians.</summary>
    public bool IsPrecise => Fitted is not null;

    internal virtual (FittedTrajectory Observer, FittedTrajectory Partner)? Fitted => null;

    /// <summary>Whether a leap second that the sight knows of lies between two times.</summary>
    public bool HasLeapBetween(Instant start, Instant end) =>
        Fitted?.Observer.Sky.Clock is { } clock && clock.LeapsBy(end) != clock.LeapsBy(start);

    public abstract Vector3D Incoming(Instant time);

    public abstract Vector3D Outgoing(Instant time);
}

/// <summary>A partner of which only one line of sight is known.</summary>
public sealed record FixedSight(Vector3D Direction) : Sight
{
    private const int FixedKnotS = 3600;

    internal override int KnotS => FixedKnotS;

    public override Vector3D Incoming(Instant time) => Direction;

    public override Vector3D Outgoing(Instant time) => Direction;
}

/// <summary>A partner whose line of sight follows from both ends' trajectories, with light time.</summary>
public sealed record EphemerisSight(Trajectory Observer, Trajectory Partner) : Sight
{
    private const int SamePlanetKnotS = 5;
    private const int OtherPlanetKnotS = 60;

    internal override int KnotS => Observer.Planet == Partner.Planet ? SamePlanetKnotS : OtherPlanetKnotS;

    internal override (FittedTrajectory Observer, FittedTrajectory Partner)? Fitted =>
        Observer is FittedTrajectory own && Partner is FittedTrajectory other ? (own, other) : null;

    public override Vector3D Incoming(Instant time) => LightPath.IncomingKm(Observer, Partner, time).Unit();

    public override Vector3D Outgoing(Instant time) => LightPath.OutgoingKm(Observer, Partner, time).Unit();
}
