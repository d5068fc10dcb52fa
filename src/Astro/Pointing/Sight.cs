using Fsw.Astro.Ephemerides;

namespace Fsw.Astro.Pointing;

/// <summary>Where a partner is to be seen, and where to send to it, as unit vectors in J2000.</summary>
public abstract record Sight
{
    /// <summary>How far apart samples may lie for a parabola through them to be good to a fraction of a microradian.</summary>
    internal abstract int KnotS { get; }

    public abstract Vector3D Incoming(Instant time);

    public abstract Vector3D Outgoing(Instant time);
}

/// <summary>A partner of which only one line of sight is known.</summary>
public sealed record FixedSight(Vector3D Direction) : Sight
{
    internal override int KnotS => 3600;

    public override Vector3D Incoming(Instant time) => Direction;

    public override Vector3D Outgoing(Instant time) => Direction;
}

public sealed record EphemerisSight(Trajectory Observer, Trajectory Partner) : Sight
{
    internal override int KnotS => Observer.Planet == Partner.Planet ? 5 : 60;

    public override Vector3D Incoming(Instant time) => LightPath.IncomingKm(Observer, Partner, time).Unit();

    public override Vector3D Outgoing(Instant time) => LightPath.OutgoingKm(Observer, Partner, time).Unit();
}
