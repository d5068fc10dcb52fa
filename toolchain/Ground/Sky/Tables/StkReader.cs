using System.Text.RegularExpressions;
using Fsw.Astro;
using Fsw.Ground.Sky.Frames;
using Fsw.UserInput;

namespace Fsw.Ground.Sky.Tables;

/// <summary>Reads an STK ephemeris (.e). Accelerations, covariances and the rates of angles are passed over.</summary>
internal static partial class StkReader
{
    private const double MaxLatitudeDeg = 90;

    // A boundary is written with the digits of its point, or nearly.
    private const double SameTimeS = 1e-6;

    // The names with Eci or Ecf are from before CoordinateSystem.
    private static readonly Dictionary<string, Format> Formats = StkHeader.Named<Format>(
        ("EphemerisTimePos", new(3)),
        ("EphemerisTimePosVel", new(6)),
        ("EphemerisTimePosVelAcc", new(9)),
        ("EphemerisEciTimePos", new(3, Frame: "J2000")),
        ("EphemerisEciTimePosVel", new(6, Frame: "J2000")),
        ("EphemerisEcfTimePos", new(3)),
        ("EphemerisEcfTimePosVel", new(6)),
        ("EphemerisLLATimePos", new(3, Coordinates.Geodetic)),
        ("EphemerisLLATimePosVel", new(6, Coordinates.Geodetic)),
        ("EphemerisLLRTimePos", new(3, Coordinates.Spherical)),
        ("EphemerisLLRTimePosVel", new(6, Coordinates.Spherical))
    );

    private enum Coordinates
    {
        Cartesian,
        Geodetic,
        Spherical,
    }

    public static bool Recognises(string text) => TextLines.AnyStartsWith(text, Stamp().IsMatch);

    public static List<TableSegment> Read(string text, string path)
    {
        var all = TableLine.AllOf(text, path).SkipWhile(line => !Recognises(line.Text)).Skip(1);
        Queue<TableLine> lines = new(all.Where(line => !line.StartsWith("#")));
        if (!lines.Any(line => line.Fields is ["END", "EPHEMERIS"]) && lines.Count > 0)
            lines.Last().CheckIsWhole(text, "END Ephemeris");

        var header = new StkHeader();
        List<TableLine> boundaries = [];
        while (lines.TryDequeue(out var line))
        {
            switch (line.Fields)
            {
                case ["BEGIN", "EPHEMERIS"]:
                    break;
                case ["BEGIN", "SEGMENTBOUNDARYTIMES"]:
                    boundaries.AddRange(TakeBlock(lines));
                    break;
                case ["BEGIN", "TRENDINGCONTROL" or "TRENDINGCONTROLTIMES"]:
                    TakeBlock(lines);
                    break;
                case [var name] when line.StartsWith("EPHEMERIS"):
                    var whole = ReadPoints(header, line, line.Choose("the format", name, Formats), lines);
                    return Split(whole, [.. boundaries.Select(header.ReadTime)]);
                default:
                    header.Add(line);
                    break;
            }
        }

        throw new InvalidDataException(
            $"{path}: it has no line such as EphemerisTimePosVel, expected an STK ephemeris"
        );
    }

    [GeneratedRegex(@"^[^\S\n]*stk\.v\.[0-9]", RegexOptions.IgnoreCase)]
    private static partial Regex Stamp();

    private static List<TableLine> TakeBlock(Queue<TableLine> lines)
    {
        List<TableLine> block = [];
        while (lines.TryDequeue(out var line) && !line.StartsWith("END"))
            block.Add(line);
        return block;
    }

    private static TableSegment ReadPoints(
        StkHeader header,
        TableLine formatLine,
        Format format,
        Queue<TableLine> lines
    )
    {
        var (frame, frameEpoch) = header.ReadFrame(formatLine, format.Frame);
        if (format.Coordinates == Coordinates.Geodetic && frame != Frame.Itrf)
            throw formatLine.Error("latitudes and altitudes need CentralBody Earth and CoordinateSystem Fixed");

        static bool IsPoint(TableLine line) =>
            !line.StartsWith("END") && !line.StartsWith("COVARIANCE") && !line.StartsWith("STATEERROR");
        double maxPoints = header.MaxPoints;
        var points = lines.TakeWhile((line, at) => at < maxPoints && IsPoint(line));
        return new([], header.Centre, frame, [.. points.Select(line => ReadPoint(header, format, line))])
        {
            FrameEpoch = frameEpoch,
        };
    }

    private static TableRow ReadPoint(StkHeader header, Format format, TableLine line)
    {
        string[] values = [.. line.Fields.Skip(header.TimeFields)];
        if (values.Length != format.Values)
            throw line.Error($"found {values.Length} values after the time, expected {format.Values}");
        var time = header.ReadTime(line);
        var first = line.ReadVector(values);
        double unitKm = header.UnitKm;
        if (format.Coordinates == Coordinates.Cartesian)
        {
            Vector3D? kmPerS = values.Length > 3 ? line.ReadVector(values.AsSpan(3)) * unitKm : null;
            return new(time, first * unitKm, kmPerS, line.Number);
        }

        var (latitudeDeg, longitudeDeg, height) = first;
        if (Math.Abs(latitudeDeg) > MaxLatitudeDeg)
            throw line.Error($"the latitude is {latitudeDeg}, expected -{MaxLatitudeDeg} to {MaxLatitudeDeg}");
        if (format.Coordinates == Coordinates.Geodetic)
        {
            var place = new Site(latitudeDeg, longitudeDeg, height * unitKm, EarthOrientation.None);
            return new(time, place.FixedKm, null, line.Number);
        }

        var direction = Vector3D.FromAngles(
            double.DegreesToRadians(longitudeDeg),
            double.DegreesToRadians(latitudeDeg)
        );
        return new(time, direction * (height * unitKm), null, line.Number);
    }

    /// <summary>A point that stands alone at a boundary ends one segment and starts the next.</summary>
    private static List<TableSegment> Split(TableSegment whole, Moment[] boundaries)
    {
        List<List<TableRow>> parts =
        [
            [],
        ];
        foreach (var row in whole.Rows)
        {
            parts[^1].Add(row);
            if (boundaries.Any(boundary => Math.Abs(boundary - row.Time) < SameTimeS))
                parts.Add([row]);
        }

        return [.. parts.Select(rows => whole with { Rows = rows })];
    }

    /// <param name="Values">How many follow a point's time.</param>
    /// <param name="Frame">What CoordinateSystem is if the file does not say.</param>
    private sealed record Format(int Values, Coordinates Coordinates = Coordinates.Cartesian, string Frame = "Fixed");
}
