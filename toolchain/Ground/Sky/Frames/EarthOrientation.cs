using System.Diagnostics;
using Fsw.Astro;
using Fsw.UserInput;

namespace Fsw.Ground.Sky.Frames;

/// <summary>
/// How each <see cref="Frame"/> lies in GCRF: by IAU 2006/2000, with UT1 and the pole as they were measured. Several
/// threads may ask at once.
/// </summary>
public sealed class EarthOrientation
{
    private static readonly Rotation FrameBias = EquatorOfDate.At(default).Mean;
    private static readonly Rotation EclipticToGcrf = Angles.AboutX(84_381.448 * Angles.RadPerArcsec);

    private readonly EopTable? _table;

    private EarthOrientation(EopTable? table) => _table = table;

    /// <summary>Without data: the pole is ITRF's, and UT1 is UTC.</summary>
    public static EarthOrientation None { get; } = new(null);

    /// <summary>Reads the IERS's finals2000A file or CelesTrak's EOP file, gzipped or not.</summary>
    public static EarthOrientation Read(string path) => Parse(InputFile.ReadText(path), path);

    /// <summary>What takes a vector in a frame's axes to GCRF's.</summary>
    public Rotation ToGcrf(Frame frame, Moment time) =>
        frame switch
        {
            Frame.Gcrf => Rotation.Identity,
            Frame.Eme2000 => FrameBias,
            Frame.Ecliptic => EclipticToGcrf,
            Frame.Teme => EquatorKnots.Teme(time),
            Frame.TrueOfDate => EquatorKnots.True(time),
            Frame.MeanOfDate => EquatorKnots.Mean(time),
            Frame.Itrf => FixedToGcrf(ValuesAt(time), time),
            _ => throw new UnreachableException($"no rule for the frame {frame}"),
        };

    /// <summary>
    /// A velocity in ITRF gains the Earth's spin. The frames of date count as still, as is the custom: they turn by
    /// about 10⁻¹¹ rad/s.
    /// </summary>
    public StateVector ToGcrf(Frame frame, StateVector state, Moment time)
    {
        if (frame != Frame.Itrf)
            return Turned(ToGcrf(frame, time), state);

        var values = ValuesAt(time);
        var spinRadPerS = new Vector3D(values.PoleXRad, -values.PoleYRad, 1) * EarthSpin.RadPerS;
        var carried = state with { KmPerS = state.KmPerS + spinRadPerS.Cross(state.Km) };
        return Turned(FixedToGcrf(values, time), carried);
    }

    /// <summary>What takes a vector in TEME's axes straight to ITRF's.</summary>
    public Rotation TemeToItrf(Moment time)
    {
        var values = ValuesAt(time);
        double siderealRad = EarthSpin.MeanSiderealRad(time.SinceJ2000S + values.Ut1LeadOnTtS);
        return (Angles.AboutZ(siderealRad) * PolarMotion(values)).Inverse();
    }

    /// <summary>Warns where a period has no data, or poor data, and says what error to expect.</summary>
    public IReadOnlyList<string> Check(Moment start, Moment end) =>
        _table is null ? [EopWarnings.NoData] : [.. EopWarnings.Of(_table, start, end)];

    internal static EarthOrientation Parse(string text, string path) => new(new(EopReader.Read(text, path), path));

    /// <summary>The leap seconds at which the Earth seems to jump, because no data carries UT1 across them.</summary>
    internal IReadOnlyList<Moment> JumpsIn(Moment start, Moment end)
    {
        const double AsideS = 0.001;
        bool IsJump(Moment time) =>
            Math.Abs(ValuesAt(time + AsideS).Ut1LeadOnTtS - ValuesAt(time - AsideS).Ut1LeadOnTtS) > AsideS;

        var knownLeaps = LeapSeconds.Midnights.Select(midnight => Moment.FromUtc(midnight) - 1);
        var strangeLeaps = _table?.AfterStrangeLeaps.Select(day => day.Midnight) ?? [];
        var jumps = knownLeaps.Concat(strangeLeaps).Where(time => time > start && time <= end && IsJump(time));
        return [.. jumps.OrderBy(time => time.SinceJ2000S)];
    }

    internal double Ut1SinceJ2000S(Moment time) => time.SinceJ2000S + ValuesAt(time).Ut1LeadOnTtS;

    private static StateVector Turned(Rotation rotation, StateVector state) =>
        new(rotation.Apply(state.Km), rotation.Apply(state.KmPerS));

    private static Rotation FixedToGcrf(EopValues values, Moment time)
    {
        double angleRad = EarthSpin.RotationAngleRad(time.SinceJ2000S + values.Ut1LeadOnTtS);
        return EquatorKnots.Intermediate(time) * Angles.AboutZ(angleRad) * PolarMotion(values);
    }

    // The angles are a few µrad, so each is its own sine.
    private static Rotation PolarMotion(EopValues values) => new(1, new(-values.PoleYRad / 2, -values.PoleXRad / 2, 0));

    private EopValues ValuesAt(Moment time) => _table?.At(time) ?? new(0, 0, EopValues.UtcLeadOnTtS(time));
}
