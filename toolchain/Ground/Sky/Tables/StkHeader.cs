using Fsw.Ground.Sky.Frames;
using Fsw.UserInput;

namespace Fsw.Ground.Sky.Tables;

/// <summary>The keywords before an STK ephemeris's points, with STK's defaults.</summary>
internal sealed class StkHeader
{
    // Far more than any ephemeris lasts, and within what a date can show.
    private const double MaxSinceEpochS = 100 * 365.25 * Moment.DayS;

    private static readonly string[] Keywords =
    [
        "ScenarioEpoch",
        "CentralBody",
        "CoordinateSystem",
        "CoordinateSystemEpoch",
        "DistanceUnit",
        "TimeFormat",
        "TimeScale",
        "NumberOfEphemerisPoints",
        "InterpolationMethod",
        // The rest change nothing here.
        "InterpolationOrder",
        "InterpolationSamplesM1",
        "BlockingFactor",
        "ComputeVelocity",
        "MessageLevel",
        "SmoothData",
        "TrendingControlStep",
        "NumberOfCovariancePoints",
        "CovarianceFormat",
        "CovarianceCoordinateSystem",
        "CovarianceInterpolationMethod",
    ];

    private static readonly Dictionary<string, Body> Centres = Named(
        ("Earth", Body.Earth),
        ("Moon", Body.Moon),
        ("Mars", Body.Mars),
        ("Sun", Body.Sun)
    );

    // About another body, the other names mean that body's own equator.
    private static readonly Dictionary<string, Frame> FramesOfAnyBody = Named(
        ("ICRF", Frame.Gcrf),
        ("J2000", Frame.Eme2000)
    );

    private static readonly Dictionary<string, Frame> FramesOfTheEarth = Named(
        ("ICRF", Frame.Gcrf),
        ("Inertial", Frame.Gcrf),
        ("J2000", Frame.Eme2000),
        ("Fixed", Frame.Itrf),
        ("TrueOfDate", Frame.TrueOfDate),
        ("TrueOfEpoch", Frame.TrueOfDate),
        ("MeanOfDate", Frame.MeanOfDate),
        ("MeanOfEpoch", Frame.MeanOfDate),
        ("TEMEOfDate", Frame.Teme),
        ("TEMEOfEpoch", Frame.Teme)
    );

    private static readonly Dictionary<string, double> UnitsKm = Named(
        ("Meters", 1e-3),
        ("m", 1e-3),
        ("Kilometers", 1),
        ("km", 1),
        ("Feet", 0.3048e-3),
        ("ft", 0.3048e-3),
        ("NauticalMiles", 1.852),
        ("nm", 1.852)
    );

    // A time is a count of so many seconds since the epoch, or else a date of so many fields on some scale.
    private static readonly Dictionary<string, TimeForm> TimeForms = Named<TimeForm>(
        ("EpSec", new(1, UnitS: 1)),
        ("EpMin", new(1, UnitS: 60)),
        ("EpHr", new(1, UnitS: 3600)),
        ("EpDay", new(1, UnitS: Moment.DayS)),
        ("ISO-YMD", new(1)),
        ("ISO-YD", new(1)),
        ("UTCG", new(4)),
        ("TAIG", new(4, TimeScale.Tai)),
        ("GPSG", new(4, TimeScale.Gps)),
        ("TDTG", new(4, TimeScale.Tt)),
        ("TDBG", new(4, TimeScale.Tdb))
    );

    private readonly Dictionary<string, TableLine> _values = new(StringComparer.OrdinalIgnoreCase);
    private Moment? _epoch;
    private TimeForm _timeForm = TimeForms["EpSec"];

    public Body Centre => Choose("CentralBody", Centres, Body.Earth);

    public double UnitKm => Choose("DistanceUnit", UnitsKm, UnitsKm["Meters"]);

    public int TimeFields => _timeForm.Fields;

    /// <summary>STK reads no more points than this.</summary>
    public double MaxPoints =>
        _values.TryGetValue("NumberOfEphemerisPoints", out var line) ? line.ReadNumber(line.Text) : double.MaxValue;

    public static Dictionary<string, T> Named<T>(params (string Name, T Meaning)[] words) =>
        words.ToDictionary(word => word.Name, word => word.Meaning, StringComparer.OrdinalIgnoreCase);

    public void Add(TableLine line)
    {
        string[] fields = line.Fields;
        string? keyword = Array.Find(Keywords, known => known.Equals(fields[0], StringComparison.OrdinalIgnoreCase));
        if (keyword is null)
            throw line.Error($"found {Spelling.Quote(line.Text)}, expected a keyword of an STK ephemeris");
        var value = line with { Text = string.Join(' ', fields[1..]).Trim('"') };
        _values[keyword] = value;
        switch (keyword)
        {
            case "ScenarioEpoch":
                _epoch = value.ReadTime(TimeScale.Utc, value.Text);
                break;
            case "TimeFormat":
                _timeForm = value.Choose(keyword, value.Text, TimeForms);
                break;
            case "TimeScale" when value.Text != "TAI":
                throw value.Unsupported(keyword, value.Text, ["TAI"]);
            case "InterpolationMethod" when value.StartsWith("GREATARC"):
                throw value.Unsupported(keyword, value.Text, ["Lagrange", "LagrangeVOP", "Hermite"]);
        }
    }

    /// <param name="absent">The name of the frame if the header gives none.</param>
    public (Frame Frame, Moment? Epoch) ReadFrame(TableLine formatLine, string absent)
    {
        var line = _values.GetValueOrDefault("CoordinateSystem", formatLine with { Text = absent });
        var frames = Centre == Body.Earth ? FramesOfTheEarth : FramesOfAnyBody;
        var frame = line.Choose($"with CentralBody {Centre}, CoordinateSystem", line.Text, frames);
        if (!line.Text.EndsWith("OFEPOCH", StringComparison.Ordinal))
            return (frame, null);
        if (!_values.TryGetValue("CoordinateSystemEpoch", out var epoch))
            throw line.Error($"CoordinateSystem {line.Text} needs a CoordinateSystemEpoch");
        return (frame, epoch.ReadTime(TimeScale.Utc, epoch.Text));
    }

    public Moment ReadTime(TableLine line)
    {
        string text = string.Join(' ', line.Fields.Take(TimeFields)).Trim('"');
        if (_timeForm.UnitS is not { } unitS)
            return line.ReadTime(_timeForm.Scale, text);
        if (_epoch is not { } epoch)
            throw line.Error("the times count from a ScenarioEpoch, and the file gives none");
        double sinceS = line.ReadNumber(text) * unitS;
        if (Math.Abs(sinceS) > MaxSinceEpochS)
            throw line.Error($"the time {text} is more than a century from the ScenarioEpoch");
        return epoch + sinceS;
    }

    private T Choose<T>(string keyword, Dictionary<string, T> supported, T absent) =>
        _values.TryGetValue(keyword, out var line) ? line.Choose(keyword, line.Text, supported) : absent;

    private readonly record struct TimeForm(int Fields, TimeScale Scale = TimeScale.Utc, double? UnitS = null);
}
