using Fsw.Astro;
using Fsw.Astro.Arithmetic;
using Fsw.Astro.Pointing;
using Fsw.Hal.Devices;

namespace Fsw.Testbed.Plant;

/// <summary>A partner as it really is.</summary>
/// <param name="Sight">Where the ephemerides have it.</param>
/// <param name="EphemerisError">Turns that to where it is.</param>
public sealed record Partner(Sight Sight, AcquisitionSpec Spec, Rotation EphemerisError);

/// <summary>A simulated terminal. Its detector reports the light that falls on it, and so follows only from where it really points.</summary>
public sealed class TerminalPlant
{
    private readonly Mount _mount;
    private readonly PlantSettings _settings;
    private readonly SeededRandom _random;
    private readonly GimbalAxis _azimuth;
    private readonly GimbalAxis _elevation;
    private readonly SteeringMirror _mirror;
    private readonly Disturbances _disturbances;
    private readonly SightTrack _track = new();
    private readonly Rotation _misalignment;
    private readonly Rotation _starTrackerError;
    private (FieldOffset Offset, double Level) _detected;
    private (Instant At, Vector3D Direction) _sun;
    private AcquisitionSpec _spec;

    /// <param name="spec">Sets the mirror's limits until there is a partner.</param>
    public TerminalPlant(
        Mount mount,
        AcquisitionSpec spec,
        PlantSettings settings,
        ulong seed,
        Instant start,
        GimbalAngles? startAngles = null
    )
    {
        (_mount, _spec, _settings, _random, Time) = (mount, spec, settings, new(seed), start);
        var angles = startAngles ?? ClearOfSun(mount, start);
        (_azimuth, _elevation) = (
            new(mount.Gimbal.Azimuth, settings, angles.AzimuthRad),
            new(mount.Gimbal.Elevation, settings, angles.ElevationRad)
        );
        (_mirror, _disturbances) = (new(settings), new(settings, _random));
        _misalignment = Rotation.About(RandomDirection(), settings.MisalignmentDeg * PortableMath.RadPerDeg);
        _starTrackerError = Rotation.About(RandomDirection(), settings.StarTrackerErrorDeg * PortableMath.RadPerDeg);
    }

    public Instant Time { get; private set; }

    public bool InterlockClosed { get; set; } = true;

    /// <summary>Whether no light gets in or out, as under cloud.</summary>
    public bool IsBlind { get; set; }

    public bool AzimuthIsStuck
    {
        get => _azimuth.IsStuck;
        set => _azimuth.IsStuck = value;
    }

    public bool MirrorIsStuck
    {
        get => _mirror.IsStuck;
        set => _mirror.IsStuck = value;
    }

    /// <summary>How far the outgoing beam is from where the partner will be. It is π with no partner, or with the laser off.</summary>
    public double BeamErrorRad { get; private set; } = Math.PI;

    /// <summary>How far the telescope's boresight is from the partner, or π with none.</summary>
    public double BoresightErrorRad { get; private set; } = Math.PI;

    /// <summary>Whether the beam is on the partner well enough for data: in the middle quarter of its width.</summary>
    public bool IsOnPartner => BeamErrorRad < _spec.BeamRadiusRad / 4 && !IsFaded && !IsBlind;

    public bool IsFaded => _disturbances.IsFaded;

    /// <summary>Whether the line of sight is inside the Sun's keep-out.</summary>
    public bool LooksAtSun { get; private set; }

    public FieldOffset Jitter => _disturbances.Jitter;

    /// <summary>Draws a partner's ephemeris error, evenly over what the terminal's own errors leave of the field of uncertainty.</summary>
    public Partner Meet(Sight sight, AcquisitionSpec spec, Instant at)
    {
        double mostDeg = Math.Max(
            0,
            spec.UncertaintyRadiusDeg - _settings.MisalignmentDeg - _settings.StarTrackerErrorDeg
        );
        return new(
            sight,
            spec,
            Rotation.About(
                sight.Incoming(at).Cross(RandomDirection()).Unit(),
                mostDeg * PortableMath.RadPerDeg * Math.Sqrt(_random.Fraction())
            )
        );
    }

    /// <summary>Holds a command until a time, and reads the sensors then.</summary>
    /// <param name="shines">Whether the partner's beacon reaches this terminal.</param>
    public Sensors Step(in Actuation command, Instant until, Partner? partner, bool shines)
    {
        double stepS = until.SecondsSince(Time);
        (Time, _spec) = (until, partner?.Spec ?? _spec);
        if (stepS > 0)
        {
            _azimuth.Step(command.DrivesGimbal, command.Gimbal.AzimuthRad, command.GimbalRatePerS.AzimuthRad, stepS);
            _elevation.Step(
                command.DrivesGimbal,
                command.Gimbal.ElevationRad,
                command.GimbalRatePerS.ElevationRad,
                stepS
            );
            _mirror.Step(command.Mirror, _spec, stepS);
            _disturbances.Step(stepS);
        }

        var bodyToJ2000 = _mount.BodyToJ2000(Time);
        var earlier = _detected;
        Look(command, (bodyToJ2000 * _mount.MountToBody * _misalignment).Inverse(), partner, shines);
        var (offset, level) = stepS < 2 * _settings.DetectorLatencyS ? earlier : _detected;
        return new()
        {
            Time = Time,
            Gimbal = new(_azimuth.EncoderRad, _elevation.EncoderRad),
            Mirror = _mirror.Offset,
            Detector = offset,
            SignalLevel = level,
            BodyToJ2000 = bodyToJ2000 * _starTrackerError,
            InterlockClosed = InterlockClosed,
            GimbalReadAt = Time,
            MirrorReadAt = Time,
            DetectorReadAt = Time,
        };
    }

    private static GimbalAngles ClearOfSun(Mount mount, Instant time)
    {
        var sun = mount.J2000ToMount(mount.BodyToJ2000(time)).Apply(mount.TowardSun(time));
        return mount.Gimbal.Clamp(new(sun.X > 0.5 ? Math.PI / 2 * Math.Sign(-sun.Y) : 0, 0.2));
    }

    private void Look(in Actuation command, Rotation j2000ToMount, Partner? partner, bool shines)
    {
        var boresight = new GimbalAngles(_azimuth.TrueRad, _elevation.TrueRad).Boresight();
        var lineOfSight = _mirror.Offset + _disturbances.Jitter;
        if (_mount.AvoidsSun && Time.SecondsSince(_sun.At) > 60)
            _sun = (Time, _mount.TowardSun(Time));
        LooksAtSun =
            _mount.AvoidsSun
            && boresight.DirectionOf(lineOfSight).Dot(j2000ToMount.Apply(_sun.Direction))
                > Math.Cos(_mount.Gimbal.SunKeepOutDeg * PortableMath.RadPerDeg);
        (BeamErrorRad, BoresightErrorRad, _detected) = (
            Math.PI,
            Math.PI,
            (_disturbances.NoisePair(_spec.BeamRadiusRad / 4), Math.Abs(0.1 * _disturbances.Noise()))
        );
        if (partner is null)
            return;
        var (incoming, outgoing) = _track.At(partner.Sight, Time);
        var toMount = j2000ToMount * partner.EphemerisError;
        incoming = toMount.Apply(incoming);
        if (incoming.Dot(boresight.Forward) < 0.5)
            return;
        var seen = boresight.OffsetOf(incoming);
        BoresightErrorRad = seen.LengthRad;
        if (command.LaserOn)
            BeamErrorRad = (boresight.OffsetOf(toMount.Apply(outgoing)) - lineOfSight - command.PointAhead).LengthRad;

        // A Gaussian beam that is just a signal at the edge of the detector's field. A weaker signal is a noisier one.
        double edgeShare = (seen - lineOfSight).LengthRad / _spec.BeamRadiusRad;
        if (!shines || IsBlind || edgeShare > 1 || IsFaded)
            return;
        double weakening = Math.Exp(-2 * edgeShare * edgeShare);
        _detected = (
            seen - lineOfSight + _disturbances.NoisePair(_settings.DetectorNoiseRad / weakening),
            Math.Exp(2) * weakening * (1 + (_settings.Scintillation * _disturbances.Noise()))
        );
    }

    private Vector3D RandomDirection() => new Vector3D(_random.Normal(), _random.Normal(), _random.Normal()).Unit();
}
