using Fsw.Astro;
using Fsw.Astro.Arithmetic;
using Fsw.Astro.Pointing;
using Fsw.Hal.Devices;

namespace Fsw.Testbed.Plant;

/// <summary>
/// A simulated terminal. Its detector reports the light that falls on it, and so follows only from where it really
/// points.
/// </summary>
public sealed class TerminalPlant
{
    // Data gets through within this share of the beam's radius.
    private const double DataShareOfBeam = 0.25;

    // What the detector reads in the dark: a spot anywhere near its middle, and a level far below a signal's 1.
    private const double DarkScatterShareOfBeam = 0.25;
    private const double DarkLevelRms = 0.1;

    // A partner more than 60° from the boresight is taken to be out of sight.
    private const double MinCosineToPartner = 0.5;

    // The Sun's direction is worked out afresh only this often.
    private const double SunRefreshS = 60;

    // A gimbal starts at azimuth 0, unless the Sun is within 60° of that. Then it starts a quarter turn away.
    private const double MaxStartCosineToSun = 0.5;
    private const double StartElevationRad = 0.2;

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
    private DetectorReading _detected;
    private Vector3D _towardSun;
    private Instant _sunRefreshedAt;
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
        _mount = mount;
        _spec = spec;
        _settings = settings;
        _random = new(seed);
        Time = start;

        var angles = startAngles ?? ClearOfSun(mount, start);
        _azimuth = new(mount.Gimbal.Azimuth, settings, angles.AzimuthRad);
        _elevation = new(mount.Gimbal.Elevation, settings, angles.ElevationRad);
        _mirror = new(settings);
        _disturbances = new(settings, _random);
        _misalignment = DrawRotation(settings.MisalignmentDeg);
        _starTrackerError = DrawRotation(settings.StarTrackerErrorDeg);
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

    /// <summary>
    /// How far the outgoing beam is from where the partner will be. It is π with no partner, or with the laser off.
    /// </summary>
    public double BeamErrorRad { get; private set; } = Math.PI;

    /// <summary>How far the telescope's boresight is from the partner, or π with none.</summary>
    public double BoresightErrorRad { get; private set; } = Math.PI;

    /// <summary>Whether the beam is on the partner well enough for data: in the middle quarter of its width.</summary>
    public bool IsOnPartner => BeamErrorRad < _spec.BeamRadiusRad * DataShareOfBeam && !IsFaded && !IsBlind;

    public bool IsFaded => _disturbances.IsFaded;

    /// <summary>Whether the line of sight is inside the Sun's keep-out.</summary>
    public bool LooksAtSun { get; private set; }

    public FieldOffset Jitter => _disturbances.Jitter;

    /// <summary>
    /// Draws a partner's ephemeris error, evenly over what the terminal's own errors leave of the field of uncertainty.
    /// </summary>
    public Partner Meet(Sight sight, AcquisitionSpec spec, Instant at)
    {
        double leftDeg = spec.UncertaintyRadiusDeg - _settings.MisalignmentDeg - _settings.StarTrackerErrorDeg;
        double maxErrorRad = Math.Max(0, leftDeg) * PortableMath.RadPerDeg;
        var direction = DrawDirection();
        var axis = sight.Incoming(at).Cross(direction).Unit();

        // The root spreads the draws evenly over the area of a disc.
        double radiusShare = Math.Sqrt(_random.Fraction());
        return new(sight, spec, Rotation.About(axis, maxErrorRad * radiusShare));
    }

    /// <summary>Holds a command until a time, and reads the sensors then.</summary>
    /// <param name="shines">Whether the partner's beacon reaches this terminal.</param>
    public Sensors Step(in Actuation command, Instant until, Partner? partner, bool shines)
    {
        double stepS = until.SecondsSince(Time);
        Time = until;
        _spec = partner?.Spec ?? _spec;
        if (stepS > 0)
            Move(command, stepS);

        var bodyToJ2000 = _mount.BodyToJ2000(Time);
        var j2000ToMount = (bodyToJ2000 * _mount.MountToBody * _misalignment).Inverse();
        var earlier = _detected;
        Look(command, j2000ToMount, partner, shines);

        // A reading is either fresh or one step old, whichever is nearer to the detector's latency.
        bool isOneStepOld = stepS < 2 * _settings.DetectorLatencyS;
        var reading = isOneStepOld ? earlier : _detected;
        return new()
        {
            Time = Time,
            Gimbal = new(_azimuth.EncoderRad, _elevation.EncoderRad),
            Mirror = _mirror.Offset,
            Detector = reading.Offset,
            SignalLevel = reading.Level,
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
        bool facesSun = sun.X > MaxStartCosineToSun;
        double azimuthRad = facesSun ? Math.PI / 2 * Math.Sign(-sun.Y) : 0;
        return mount.Gimbal.Clamp(new(azimuthRad, StartElevationRad));
    }

    private void Move(in Actuation command, double stepS)
    {
        var angles = command.Gimbal;
        var ratePerS = command.GimbalRatePerS;
        _azimuth.Step(command.DrivesGimbal, angles.AzimuthRad, ratePerS.AzimuthRad, stepS);
        _elevation.Step(command.DrivesGimbal, angles.ElevationRad, ratePerS.ElevationRad, stepS);
        _mirror.Step(command.Mirror, _spec, stepS);
        _disturbances.Step(stepS);
    }

    /// <summary>Works out where the Sun and the partner are in the field, and what the detector reads.</summary>
    private void Look(in Actuation command, in Rotation j2000ToMount, Partner? partner, bool shines)
    {
        var boresight = new GimbalAngles(_azimuth.TrueRad, _elevation.TrueRad).Boresight();
        var lineOfSight = _mirror.Offset + _disturbances.Jitter;
        if (_mount.AvoidsSun)
            WatchSun(boresight.DirectionOf(lineOfSight), j2000ToMount);

        // These stand unless the partner is in sight. The dark reading is drawn either way.
        BeamErrorRad = Math.PI;
        BoresightErrorRad = Math.PI;
        _detected = DrawDarkReading();
        if (partner is null)
            return;

        var (incomingJ2000, outgoingJ2000) = _track.At(partner.Sight, Time);
        var ephemerisToMount = j2000ToMount * partner.EphemerisError;
        var incoming = ephemerisToMount.Apply(incomingJ2000);
        if (incoming.Dot(boresight.Forward) < MinCosineToPartner)
            return;

        var seen = boresight.OffsetOf(incoming);
        BoresightErrorRad = seen.LengthRad;
        if (command.LaserOn)
        {
            var target = boresight.OffsetOf(ephemerisToMount.Apply(outgoingJ2000));
            BeamErrorRad = (target - lineOfSight - command.PointAhead).LengthRad;
        }

        if (shines && !IsBlind && !IsFaded)
            Detect(seen - lineOfSight);
    }

    private void WatchSun(Vector3D lineOfSight, in Rotation j2000ToMount)
    {
        if (Time.SecondsSince(_sunRefreshedAt) > SunRefreshS)
        {
            _towardSun = _mount.TowardSun(Time);
            _sunRefreshedAt = Time;
        }

        double cosineToSun = lineOfSight.Dot(j2000ToMount.Apply(_towardSun));
        LooksAtSun = cosineToSun > Math.Cos(_mount.Gimbal.SunKeepOutDeg * PortableMath.RadPerDeg);
    }

    /// <summary>A Gaussian beam that is just a signal at the edge of the detector's field.</summary>
    /// <param name="spot">Where the partner's light falls, from the line of sight.</param>
    private void Detect(FieldOffset spot)
    {
        double edgeShare = spot.LengthRad / _spec.BeamRadiusRad;
        if (edgeShare > 1)
            return;

        // A weaker signal is a noisier one.
        double peakShare = Math.Exp(-2 * edgeShare * edgeShare);
        var noise = _disturbances.NoisePair(_settings.DetectorNoiseRad / peakShare);
        double scintillation = 1 + (_settings.Scintillation * _disturbances.Noise());
        double peakLevel = Math.Exp(2);
        _detected = new(spot + noise, peakLevel * peakShare * scintillation);
    }

    private DetectorReading DrawDarkReading()
    {
        var offset = _disturbances.NoisePair(_spec.BeamRadiusRad * DarkScatterShareOfBeam);
        double level = Math.Abs(DarkLevelRms * _disturbances.Noise());
        return new(offset, level);
    }

    private Rotation DrawRotation(double angleDeg)
    {
        var axis = DrawDirection();
        return Rotation.About(axis, angleDeg * PortableMath.RadPerDeg);
    }

    private Vector3D DrawDirection()
    {
        double x = _random.Normal();
        double y = _random.Normal();
        double z = _random.Normal();
        return new Vector3D(x, y, z).Unit();
    }

    /// <param name="Level">The received power, over the least that counts as a signal.</param>
    private readonly record struct DetectorReading(FieldOffset Offset, double Level);
}
