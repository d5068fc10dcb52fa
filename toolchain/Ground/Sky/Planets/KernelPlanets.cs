using Fsw.Astro;
using Fsw.Ground.Sky.Planets.Kernels;
using Fsw.UserInput;

namespace Fsw.Ground.Sky.Planets;

/// <summary>
/// The bodies of an SPK kernel. Each segment gives one body from another, so a body is the sum of a chain of them that
/// ends at the barycentre. Of two segments for one body and time, the later in the file holds.
/// </summary>
internal sealed class KernelPlanets : SolarSystem
{
    // NAIF's numbers. Mars is within 0.3 m of its system's barycentre, which is all that recent kernels have.
    private const int Barycentre = 0;
    private const int MarsBarycentre = 4;
    private const int Sun = 10;
    private const int Moon = 301;
    private const int Earth = 399;

    // JPL's chains have two links. One longer than this is a loop.
    private const int MaxLinks = 8;

    // A moment prints as a date from 1970 to 9999. Kernels start earlier, and the longest end later.
    // JPL's kernels have one or two for each body. Finding a time's segment goes through them all.
    private const int MaxUsedSegments = 1000;

    private static readonly Moment FirstDate = Moment.FromUtc(Instant.FromUnixSeconds(0));
    private static readonly Moment LastDate = Moment.FromUtc(Instant.FromUnixSeconds(Instant.LastUnixSecond));

    private readonly string _path;
    private readonly Dictionary<int, ChebyshevSegment[]> _latestFirst = [];

    /// <param name="stream">It must be able to seek, and stay open.</param>
    /// <param name="path">For messages.</param>
    public KernelPlanets(Stream stream, string path)
    {
        _path = path;
        var file = new DafFile(stream);
        var summaries = file.ReadSummaries().ToLookup(summary => summary.Target);
        int takenSegments = 0;
        foreach (var body in Enum.GetValues<Body>())
            TakeChain(NumberOf(body), body);

        // Other bodies' segments are never looked at, so they may be of any type.
        void TakeChain(int target, Body body)
        {
            if (target == Barycentre || _latestFirst.ContainsKey(target))
                return;
            if (!summaries.Contains(target))
            {
                throw new InvalidDataException(
                    $"it lacks body {target}, which is needed for {Bodies.NameOf(body)}; "
                        + "expected a planetary kernel such as de440s.bsp"
                );
            }

            takenSegments += summaries[target].Count();
            if (takenSegments > MaxUsedSegments)
            {
                throw new InvalidDataException(
                    $"more than the limit of {MaxUsedSegments:N0} segments for the Sun, the Earth, the Moon and Mars"
                );
            }

            _latestFirst[target] = [.. summaries[target].Reverse().Select(each => new ChebyshevSegment(file, each))];
            foreach (var summary in summaries[target])
                TakeChain(summary.Centre, body);
        }
    }

    public static KernelPlanets Open(string path)
    {
        if (Directory.Exists(path))
            throw new InvalidDataException($"{path}: it is a folder, expected a file");
        if (!File.Exists(path))
            throw new InvalidDataException($"{path}: no such file");

        var stream = File.OpenRead(path);
        try
        {
            if (!stream.CanSeek)
                throw new InvalidDataException($"{path}: it is a pipe, expected a file");
            return InputFile.Named(path, () => new KernelPlanets(stream, path));
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    public override IReadOnlyList<string> Check(Moment start, Moment until)
    {
        // Which segments hold changes only at their ends, so a gap shows just after one of those.
        var timesS = _latestFirst
            .Values.SelectMany(segments => segments)
            .SelectMany(segment => new[] { segment.Summary.StartS, Math.BitIncrement(segment.Summary.EndS) })
            .Where(timeS => timeS > start.SinceJ2000S && timeS < until.SinceJ2000S)
            .Append(start.SinceJ2000S)
            .Append(until.SinceJ2000S)
            .Order();
        foreach (double timeS in timesS)
        {
            foreach (var body in Enum.GetValues<Body>())
                AtDynamicalTime(body, timeS);
        }

        return [];
    }

    private protected override StateVector AtDynamicalTime(Body body, double timeS)
    {
        try
        {
            return SumChain(body, timeS);
        }
        catch (InvalidDataException error)
        {
            throw new InvalidDataException($"{_path}: {error.Message}", error);
        }
    }

    private static int NumberOf(Body body) =>
        body switch
        {
            Body.Earth => Earth,
            Body.Moon => Moon,
            Body.Mars => MarsBarycentre,
            Body.Sun => Sun,
            _ => throw new ArgumentOutOfRangeException(nameof(body)),
        };

    private static string DateOf(double timeS)
    {
        var time = new Moment(timeS);
        if (time < FirstDate)
            return "a time before 1970";
        return time > LastDate ? "a time after 9999" : time.ToString();
    }

    private StateVector SumChain(Body body, double timeS)
    {
        StateVector sum = default;
        int target = NumberOf(body);
        for (int link = 0; link < MaxLinks; link++)
        {
            var segment = SegmentFor(target, body, timeS);
            sum += segment.At(timeS);
            target = segment.Summary.Centre;
            if (target == Barycentre)
                return sum;
        }

        throw new InvalidDataException($"its segments for {Bodies.NameOf(body)} never lead to the barycentre");
    }

    private ChebyshevSegment SegmentFor(int target, Body body, double timeS)
    {
        var segments = _latestFirst[target];
        foreach (var segment in segments)
        {
            if (segment.Summary.Covers(timeS))
                return segment;
        }

        var nearest = segments
            .Select(segment => segment.Summary)
            .MinBy(summary => Math.Max(summary.StartS - timeS, timeS - summary.EndS));
        throw new InvalidDataException(
            $"it has nothing for {Bodies.NameOf(body)} at {DateOf(timeS)}; "
                + $"the nearest segment runs from {DateOf(nearest.StartS)} to {DateOf(nearest.EndS)}"
        );
    }
}
