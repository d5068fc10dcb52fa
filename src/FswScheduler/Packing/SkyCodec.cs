using Fsw.Astro;
using Fsw.Astro.Ephemerides;
using Fsw.Scheduler.Plans;
using MessagePack;

namespace Fsw.Scheduler.Packing;

/// <summary>
/// The fitted trajectories of a packed plan: nil, or their clock, their bodies' paths, the Earth's axes, and then each
/// node's own. Nothing is rounded.
/// </summary>
internal sealed class SkyCodec
{
    private const int SkyFields = 5;
    private const int CurveFields = 2;
    private const int PieceFields = 3;
    private const int FiguresPerTerm = 3;
    private const int AxesFields = 2;

    // The length of a trajectory's array tells its kind.
    private const int OrbitFields = 2;
    private const int SiteFields = 7;

    // A piece takes about as much room as this many of its terms.
    private const int TermsPerPiece = 2;

    private int _allowedTerms;

    private SkyCodec(int allowedTerms) => _allowedTerms = allowedTerms;

    /// <summary>The terms of all of a plan's curves, with an allowance for each piece.</summary>
    public static int CountTerms(Plan plan)
    {
        var paths = plan.Nodes.Select(node => node.Trajectory).OfType<FittedOrbit>().Select(orbit => orbit.Path);
        var pieces = paths.Concat(plan.Sky?.Curves ?? []).SelectMany(curve => curve.Pieces);
        return int.CreateSaturating(pieces.Sum(piece => (long)piece.Terms.Length + TermsPerPiece));
    }

    public static void Write(ref MessagePackWriter writer, Plan plan)
    {
        PlanChecks.CheckOneSky(plan);
        if (plan.Sky is not { } sky)
        {
            writer.WriteNil();
            return;
        }

        writer.WriteArrayHeader(SkyFields);
        writer.Write(sky.Clock.Origin.UnixMicroseconds);
        writer.WriteWholes([.. sky.Clock.Leaps.Select(leap => leap.UnixMicroseconds)]);
        writer.WriteList(sky.FromSun, WriteOptionalCurve);
        WriteAxes(ref writer, sky.EarthAxes);
        writer.WriteList(plan.Nodes, WriteTrajectory);
    }

    /// <summary>Gives each node of a plan its fitted trajectory, if there are any.</summary>
    public static Plan Read(ref MessagePackReader reader, Plan plan, PlanSize size)
    {
        if (reader.TryReadNil())
            return plan;
        if (plan.Nodes.Any(node => node.Trajectory is not null))
            throw Fields.Malformed("it has both ephemerides and fitted orbits");

        var codec = new SkyCodec(size.FittedTerms);
        reader.ExpectFields(SkyFields, "the sky");
        var sky = codec.ReadSky(ref reader);
        reader.ExpectFields(plan.Nodes.Count, "the list of fitted orbits");
        var nodes = new Node[plan.Nodes.Count];
        for (int at = 0; at < nodes.Length; at++)
            nodes[at] = plan.Nodes[at] with { Trajectory = codec.ReadTrajectory(ref reader, sky) };
        return plan with { Nodes = nodes };
    }

    private static void WriteAxes(ref MessagePackWriter writer, EarthAxes? axes)
    {
        if (axes is null)
            writer.WriteNil();
        else
            writer.WriteList([axes.Meridian, axes.Pole], WriteCurve);
    }

    private static void WriteTrajectory(ref MessagePackWriter writer, Node node)
    {
        if (node.Trajectory is FittedSite { FixedKm: var (x, y, z), LocalToFixed: var (w, axis) })
        {
            writer.WriteArrayHeader(SiteFields);
            writer.WriteNumbers(x, y, z, w, axis.X, axis.Y, axis.Z);
            return;
        }

        var orbit = (FittedOrbit)node.Trajectory!;
        writer.WriteArrayHeader(OrbitFields);
        writer.Write(orbit.Planet.Name);
        WriteCurve(ref writer, orbit.Path);
    }

    private static void WriteOptionalCurve(ref MessagePackWriter writer, FittedCurve? curve)
    {
        if (curve is null)
            writer.WriteNil();
        else
            WriteCurve(ref writer, curve);
    }

    private static void WriteCurve(ref MessagePackWriter writer, FittedCurve curve)
    {
        writer.WriteArrayHeader(CurveFields);
        writer.Write(curve.StartMicroseconds);
        writer.WriteList(curve.Pieces, WritePiece);
    }

    private static void WritePiece(ref MessagePackWriter writer, CurvePiece piece)
    {
        writer.WriteArrayHeader(PieceFields);
        writer.Write(piece.LengthMicroseconds);
        writer.Write(piece.UnitExponent);
        writer.WriteArrayHeader(FiguresPerTerm * piece.Terms.Length);
        for (int degree = 0; degree < piece.Terms.Length; degree++)
        {
            var (x, y, z) = piece.Terms[degree] * CurvePiece.PartsPerUnit(degree);
            writer.Write((long)x);
            writer.Write((long)y);
            writer.Write((long)z);
        }
    }

    private static SkyClock ReadClock(ref MessagePackReader reader)
    {
        var origin = new Instant(reader.ReadInt64());
        int allowed = SkyClock.MaxLeaps;
        var leaps = reader.ReadList(ref allowed, "leap seconds", (ref list) => new Instant(list.ReadInt64()));
        return new(origin, leaps);
    }

    private static Vector3D ReadVector(ref MessagePackReader reader)
    {
        double x = reader.ReadDouble();
        double y = reader.ReadDouble();
        double z = reader.ReadDouble();
        return new(x, y, z);
    }

    private FittedSky ReadSky(ref MessagePackReader reader)
    {
        var clock = ReadClock(ref reader);
        var fromSun = new FittedCurve?[FittedSky.BodyNames.Count];
        reader.ExpectFields(fromSun.Length, "the list of bodies");
        for (int body = 0; body < fromSun.Length; body++)
            fromSun[body] = reader.TryReadNil() ? null : ReadCurve(ref reader);
        return new(clock, fromSun, ReadAxes(ref reader));
    }

    private EarthAxes? ReadAxes(ref MessagePackReader reader)
    {
        if (reader.TryReadNil())
            return null;

        reader.ExpectFields(AxesFields, "the Earth's rotation");
        var meridian = ReadCurve(ref reader);
        var pole = ReadCurve(ref reader);
        return new(meridian, pole);
    }

    private FittedTrajectory ReadTrajectory(ref MessagePackReader reader, FittedSky sky)
    {
        int fields = reader.ReadArrayHeader();
        if (fields == SiteFields)
        {
            var fixedKm = ReadVector(ref reader);
            double w = reader.ReadDouble();
            var axis = ReadVector(ref reader);
            return new FittedSite(sky, fixedKm, new(w, axis));
        }

        if (fields != OrbitFields)
            throw Fields.Malformed("a node has an unknown kind of fitted orbit");
        string body = reader.ReadString() ?? "";
        if (!FittedSky.BodyNames.Contains(body))
            throw Fields.Malformed($"an orbit is about none of {string.Join(", ", FittedSky.BodyNames)}");
        return new FittedOrbit(sky, body, ReadCurve(ref reader));
    }

    private FittedCurve ReadCurve(ref MessagePackReader reader)
    {
        reader.ExpectFields(CurveFields, "a curve");
        long startMicroseconds = reader.ReadInt64();
        int count = reader.ReadArrayHeader();
        TakeTerms((long)count * TermsPerPiece);
        var pieces = new CurvePiece[count];
        for (int at = 0; at < count; at++)
            pieces[at] = ReadPiece(ref reader);
        return new(startMicroseconds, pieces);
    }

    private CurvePiece ReadPiece(ref MessagePackReader reader)
    {
        reader.ExpectFields(PieceFields, "a piece of a curve");
        long lengthMicroseconds = reader.ReadInt64();
        int unitExponent = reader.ReadInt32();
        int figures = reader.ReadArrayHeader();
        if (figures % FiguresPerTerm != 0)
            throw Fields.Malformed($"a piece has {figures} figures, expected {FiguresPerTerm} for each term");

        TakeTerms(figures / FiguresPerTerm);
        var terms = new Vector3D[figures / FiguresPerTerm];
        for (int degree = 0; degree < terms.Length; degree++)
            terms[degree] = ReadVector(ref reader) * (1 / CurvePiece.PartsPerUnit(degree));
        return new(lengthMicroseconds, unitExponent, terms);
    }

    private void TakeTerms(long count)
    {
        if (count > _allowedTerms)
            throw Fields.Malformed("its fitted orbits have more terms than its header states");
        _allowedTerms -= (int)count;
    }
}
