using System.Globalization;
using Fsw.Astro;
using Fsw.Astro.Ephemerides;
using Fsw.Ground.Sky.Tables;
using Fsw.UserInput;

namespace Fsw.Ground.Ephemerides;

/// <summary>
/// Reads a CCSDS Orbit Ephemeris Message whose states a format 1 plan can carry as they are: of one object, about the
/// Earth or Mars, on inertial axes. <see cref="OrbitFiles"/> reads the others too.
/// </summary>
public sealed class OemReader
{
    private const int MinStatesPerSegment = 2;
    private const int DefaultDegree = 7;

    // Two positions and two velocities fix a cubic.
    private const int MinHermiteDegree = 3;

    // Two states at one instant are the two sides of a burn if they are this near, and else a wrong time.
    private const double SamePlaceKm = 1;

    // These differ by less than 0.1 µrad.
    private static readonly string[] Frames = ["EME2000", "J2000", "ICRF", "GCRF"];

    // The barycentre of Mars lies within a metre of its centre.
    private static readonly Dictionary<string, Planet> Centres = new()
    {
        ["EARTH"] = Planet.Earth,
        ["MARS"] = Planet.Mars,
        ["MARS BARYCENTER"] = Planet.Mars,
    };

    // How far each is ahead of UTC since the leap second that began 2017. TDB keeps within 2 ms of TT.
    private static readonly Dictionary<string, double> LeadsS = new()
    {
        ["UTC"] = 0,
        ["GPS"] = 18,
        ["TAI"] = 37,
        ["TT"] = 69.184,
        ["TDB"] = 69.184,
    };

    private static readonly Instant LastLeapSecond = Instant.From(new(2017, 1, 1, 0, 0, 0, TimeSpan.Zero));

    private readonly OemMetadata _metadata;
    private readonly double _leadS;

    private OemReader(OemMetadata metadata)
    {
        var frame = metadata.Get("REF_FRAME");
        if (!Frames.Contains(frame.Text))
            throw frame.Unsupported("REF_FRAME", frame.Text, Frames);
        _metadata = metadata;
        _leadS = metadata.Choose("TIME_SYSTEM", LeadsS);
    }

    /// <summary>Whether its states make an orbit is for <see cref="StateTable.Fault"/> to say.</summary>
    public static StateTable Read(string path)
    {
        string text = InputFile.ReadText(path);
        return Parse(text, path);
    }

    public static StateTable Parse(string text, string path)
    {
        var written = OemParser.Parse(text, path);
        if (written is not [{ Metadata: var first }, ..])
            throw new InvalidDataException($"{path}: it has no segment");

        var planet = first.Choose("CENTER_NAME", Centres);
        List<StateSegment> segments = [];
        foreach (var (metadata, states) in written)
        {
            var reader = new OemReader(metadata);
            var centre = metadata.Choose("CENTER_NAME", Centres);
            var line = metadata.FirstLine;
            if (centre != planet)
                throw line.Error($"this segment is centred on {centre.Name}, and an earlier one on {planet.Name}");
            if (metadata.ObjectName != first.ObjectName)
                throw line.Error($"this segment is of {metadata.ObjectName}, and an earlier one of {first.ObjectName}");

            // One side of a burn may lie wholly outside the useable times.
            var sides = reader.ReadRuns(states).ConvertAll(reader.ToSegment);
            segments.AddRange(sides.Where(side => sides.Count == 1 || side.Start < side.Stop));
        }

        return new(planet, [.. segments.OrderBy(segment => segment.Start)]);
    }

    /// <summary>A segment's states, cut where two are at one instant.</summary>
    private List<List<OrbitState>> ReadRuns(List<OemState> written)
    {
        List<List<OrbitState>> runs =
        [
            [],
        ];
        foreach (var (time, km, kmPerS) in written)
        {
            var state = new OrbitState(ToUtc(time), km, kmPerS);
            if (runs[^1] is not [.., var last] || state.Time > last.Time)
                runs[^1].Add(state);
            else if (state.Time < last.Time || (km - last.Km).Length > SamePlaceKm)
                throw time.Error($"the time {time.Text} is not after the one before");
            else if (state != last)
                runs.Add([state]);
        }

        int most = runs.Max(run => run.Count);
        if (most < MinStatesPerSegment)
            throw _metadata.FirstLine.Error($"a segment has {most} states, expected at least {MinStatesPerSegment}");
        return runs.FindAll(run => run.Count >= MinStatesPerSegment);
    }

    private StateSegment ToSegment(List<OrbitState> states)
    {
        var (method, degree) = ReadInterpolation();
        var start = states[0].Time;
        if (_metadata.Find("USEABLE_START_TIME") is { } useableStart)
            start = Instant.Later(start, ToUtc(useableStart));
        var stop = states[^1].Time;
        if (_metadata.Find("USEABLE_STOP_TIME") is { } useableStop)
            stop = Instant.Earlier(stop, ToUtc(useableStop));
        return new(start, stop, method, degree, [.. states]);
    }

    /// <summary>Where the file names none, Hermite makes the most of its velocities.</summary>
    private (Interpolation Method, int Degree) ReadInterpolation()
    {
        int degree = ReadDegree();
        return _metadata.Find("INTERPOLATION") switch
        {
            null or { Text: "HERMITE" } => (Interpolation.Hermite, Math.Max(MinHermiteDegree, degree)),
            { Text: "LAGRANGE" } => (Interpolation.Lagrange, degree),
            { Text: "LINEAR" } => (Interpolation.Lagrange, 1),
            { } other => throw other.Unsupported("INTERPOLATION", other.Text, ["HERMITE", "LAGRANGE", "LINEAR"]),
        };
    }

    private int ReadDegree()
    {
        if (_metadata.Find("INTERPOLATION_DEGREE") is not { } line)
            return DefaultDegree;
        if (int.TryParse(line.Text, out int degree) && degree is >= 1 and <= StateSegment.MaxDegree)
            return degree;
        throw line.Error($"INTERPOLATION_DEGREE is {line.Text}, expected 1 to {StateSegment.MaxDegree}");
    }

    private Instant ToUtc(TableLine written)
    {
        var (toTheMinute, seconds, decimals) = OemSegment.SplitTime(written);
        if (!UtcText.TryParse($"{toTheMinute}:{seconds}", out var wholeSecond))
            throw OemSegment.WrongTime(written);
        var time = wholeSecond.PlusSeconds(double.Parse($"0.{decimals}0", CultureInfo.InvariantCulture));

        var system = _metadata.Get("TIME_SYSTEM");
        if (system.Text != "UTC" && time < LastLeapSecond)
            throw system.Error($"TIME_SYSTEM {system.Text} is supported from 2017 on, and the file has {written.Text}");
        return time.PlusSeconds(-_leadS);
    }
}
