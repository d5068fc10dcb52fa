using Fsw.Astro;
using Fsw.Astro.Arithmetic;
using Fsw.Astro.Pointing;
using Fsw.Hal.Devices;

namespace Fsw.Hal.Pat;

/// <summary>Coarse pointing: turns the gimbal along a planned slew, and then keeps it on the partner's ephemeris.</summary>
internal sealed class CoarsePointer
{
    // Room for the search, the pointing error and the gimbal's lag.
    private const double SunMarginDeg = 2.5;
    private const double DodgeMarginDeg = 8;
    private const double RateFilterS = 0.1;

    private readonly SightTrack _track = new();
    private AxisFollower _azimuth;
    private AxisFollower _elevation;
    private Mount? _mount;
    private Instant _now;
    private double _stepS;
    private Rotation _bodyToJ2000;
    private Rotation _j2000ToMount;
    private (Instant At, Vector3D Direction) _sun;
    private (Instant Start, Slew Slew)? _slew;
    private (GimbalAngles Angles, GimbalAngles RatePerS)? _aim;

    public GimbalAngles Angles => new(_azimuth.AngleRad, _elevation.AngleRad);

    public GimbalAngles RatePerS => new(_azimuth.RateRadPerS, _elevation.RateRadPerS);

    public FieldOffset PointAhead { get; private set; }

    /// <summary>The gimbal stays within half a turn of this while it follows the partner.</summary>
    public double CentreAzimuthRad { get; set; }

    public bool IsOnPath => _slew is var (start, slew) && _now.SecondsSince(start) < slew.ReadyS - GimbalSpec.SettleS;

    /// <summary>Whether the partner has moved to where the telescope may not look.</summary>
    public bool AimsAtSun => !IsOnPath && _aim is var (angles, _) && IsNearSun(angles.Direction, SunMarginDeg);

    private Mount Mount => _mount!;

    public void Sense(Mount mount, in Sensors sensors, double stepS)
    {
        (_now, _stepS, _bodyToJ2000) = (sensors.Time, stepS, sensors.BodyToJ2000.Unit());
        if (!ReferenceEquals(mount, _mount) || Math.Abs(_now.SecondsSince(_sun.At)) > 60)
            _sun = (_now, mount.TowardSun(_now));
        (_mount, _j2000ToMount) = (mount, mount.J2000ToMount(_bodyToJ2000));
        _azimuth.Advance(stepS);
        _elevation.Advance(stepS);
    }

    public void RestAt(GimbalAngles angles)
    {
        _azimuth.RestAt(angles.AzimuthRad);
        _elevation.RestAt(angles.ElevationRad);
        Abandon();
    }

    public void Abandon() => (_slew, _aim, PointAhead) = (null, null, default);

    public bool IsNearSun(Vector3D inMount, double marginDeg) =>
        Mount.AvoidsSun
        && inMount.Dot(_j2000ToMount.Apply(_sun.Direction))
            > PortableMath.Cos((Mount.Gimbal.SunKeepOutDeg + marginDeg) * PortableMath.RadPerDeg);

    /// <summary>How far on the sky the gimbal is from where it should aim.</summary>
    public double MissRad(GimbalAngles measured) =>
        _aim is var (angles, _) && !IsOnPath ? angles.Direction.AngleToRad(measured.Direction) : Math.PI;

    /// <summary>The wrap for as much of a contact as one wrap can hold, nearest to where the gimbal is, and until when it holds.</summary>
    public (double CentreAzimuthRad, Instant Until) ChooseWrap(PointingTask task)
    {
        const int Samples = 256;
        var sky = Sky(task.Sight, default);
        double fromS = Math.Max(0, task.Start.SecondsSince(_now)),
            stepS = (task.End.SecondsSince(_now) - fromS) / Samples;
        double azimuthRad = sky.TargetAt(fromS).AzimuthRad;
        var swept = new AzimuthSpan(azimuthRad, azimuthRad);
        double centreRad = swept.Wrapped(Mount.Gimbal.Azimuth, Angles.AzimuthRad)?.CentreRad
            ?? (Mount.Gimbal.Azimuth.LeastRad + Mount.Gimbal.Azimuth.MostRad) / 2;
        for (int sample = 1; sample <= Samples; sample++)
        {
            azimuthRad += PortableMath.WrapRad(sky.TargetAt(fromS + (sample * stepS)).AzimuthRad - azimuthRad);
            swept = swept.With(azimuthRad);
            if (swept.Wrapped(Mount.Gimbal.Azimuth, Angles.AzimuthRad) is not { } wrapped)
                return (centreRad, _now.PlusSeconds(fromS + (Math.Max(1, sample - 1) * stepS)));
            centreRad = wrapped.CentreRad;
        }

        return (centreRad, task.End);
    }

    /// <summary>Starts a slew to a partner, unless the Sun leaves no way there.</summary>
    public bool TrySlewTo(PointingTask task)
    {
        _aim = null;
        return Start(
            SlewPlanner.Plan(
                Mount.Gimbal,
                Angles,
                Sky(task.Sight, default),
                task.Start.SecondsSince(_now),
                SunMarginDeg
            )
        );
    }

    public void Follow(Sight sight, FieldOffset bias)
    {
        var (incoming, outgoing) = _track.At(sight, _now);
        var angles = GimbalAngles.Toward(
            GimbalAngles.Toward(_j2000ToMount.Apply(incoming), 0).Boresight().DirectionOf(bias),
            CentreAzimuthRad
        );

        // The lead is measured on the axes that the gimbal really has, which the bias turns about the line of sight.
        var (lead, axes) = (_j2000ToMount.Apply(outgoing - incoming), Angles.Boresight());
        PointAhead = new(lead.Dot(axes.Across), lead.Dot(axes.Up));
        var ratePerS = _aim?.RatePerS ?? default;
        if (_aim is var (before, _) && _stepS > 0 && Math.Abs(angles.AzimuthRad - before.AzimuthRad) < Math.PI)
            ratePerS += (((angles - before) * (1 / _stepS)) - ratePerS) * Math.Min(1, _stepS / RateFilterS);
        _aim = (angles, ratePerS);
        Steer(IsOnPath ? OnPath() : (angles, ratePerS));
    }

    /// <summary>Rests where it is, or at the stow position, for as long as the Sun allows.</summary>
    /// <param name="mayPlan">Planning is dear, so the caller spaces it out.</param>
    public void Idle(bool parks, bool mayPlan)
    {
        if (!IsOnPath && mayPlan)
        {
            var stow = Mount.Gimbal.Clamp(new((Mount.Gimbal.Azimuth.LeastRad + Mount.Gimbal.Azimuth.MostRad) / 2, 0));
            if (IsNearSun(Angles.Direction, DodgeMarginDeg))
            {
                Dodge();
            }
            else if (
                parks
                && (stow - Angles) is var (azimuthRad, elevationRad)
                && Math.Abs(azimuthRad) + Math.Abs(elevationRad) > 0.01
            )
            {
                TryRestAt(stow);
            }
        }

        Steer(IsOnPath ? OnPath() : (Angles, default));
    }

    private void Dodge()
    {
        var sun = GimbalAngles.Toward(_j2000ToMount.Apply(_sun.Direction), Angles.AzimuthRad);
        double asideRad = (Mount.Gimbal.SunKeepOutDeg + (4 * DodgeMarginDeg)) * PortableMath.RadPerDeg;
        double downRad = Math.CopySign(asideRad, Angles.ElevationRad - sun.ElevationRad),
            roundRad = Math.CopySign(asideRad, Angles.AzimuthRad - sun.AzimuthRad);
        foreach (
            var move in (ReadOnlySpan<GimbalAngles>)
                [
                    new(0, downRad),
                    new(roundRad, 0),
                    new(2 * roundRad, downRad),
                    new(0, -2 * downRad),
                    new(-3 * roundRad, 0),
                ]
        )
        {
            if (TryRestAt(Mount.Gimbal.Clamp(Angles + move)))
                return;
        }
    }

    private bool TryRestAt(GimbalAngles place) =>
        !IsNearSun(place.Direction, 2 * DodgeMarginDeg)
        && Start(SlewPlanner.Plan(Mount.Gimbal, Angles, Sky(null, place), 0, SunMarginDeg));

    private bool Start(Slew? slew)
    {
        if (slew is { } found)
            _slew = (_now, found);
        return slew is not null;
    }

    private (GimbalAngles Angles, GimbalAngles RatePerS) OnPath() =>
        _slew!.Value.Slew.Path.At(Math.Max(0, _now.SecondsSince(_slew.Value.Start)));

    private void Steer((GimbalAngles Angles, GimbalAngles RatePerS) wanted)
    {
        _azimuth.Steer(Mount.Gimbal.Azimuth, wanted.Angles.AzimuthRad, wanted.RatePerS.AzimuthRad, _stepS);
        _elevation.Steer(Mount.Gimbal.Elevation, wanted.Angles.ElevationRad, wanted.RatePerS.ElevationRad, _stepS);
    }

    private ForecastSky Sky(Sight? sight, GimbalAngles place) =>
        new(Mount, _now, _bodyToJ2000, _sun.Direction, sight, sight is null ? place : new(CentreAzimuthRad, 0));
}
