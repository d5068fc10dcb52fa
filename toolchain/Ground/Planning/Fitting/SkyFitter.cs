using Fsw.Astro;
using Fsw.Astro.Ephemerides;
using Fsw.Astro.Pointing;
using Fsw.Ground.Sky;
using Fsw.Ground.Sky.Frames;
using Fsw.Ground.Sky.Planets;
using Fsw.Ground.Sky.Windows;
using Fsw.Scheduler.Plans;
using Fsw.UserInput;

namespace Fsw.Ground.Planning.Fitting;

/// <summary>Turns a network file's orbits and sites into the fitted trajectories that a plan carries.</summary>
internal sealed class SkyFitter
{
    private const double MetresPerKm = 1000;
    private const double MicroradPerRad = 1e6;

    // What each end of a link, and each end's body, may add to the error of an aim. All four stay within the last.
    private const double NodeToleranceRad = 1e-6;
    private const double BodyToleranceRad = 0.25e-6;
    private const double AimToleranceRad = 5e-6;

    // However far its partners are, a node's place also gives its attitude, and a body's the Sun's direction.
    private const double MaxNodeToleranceKm = 0.01;
    private const double MaxBodyToleranceKm = 1;

    // A file's states can hide a short feature between the nodes of a fit. The models of the bodies are smooth.
    private const double NodeCheckStepS = 30;
    private const double BodyCheckStepS = 3600;

    // The curves reach past the plan by twice the light time and at least this, for slews and searches. The scheduler
    // looks at the bodies for over an hour past it.
    private const double MarginStepS = 900;
    private const double BodyMarginS = 7200;

    // A leap second this far outside the plan still counts for a light time.
    private const double LeapMarginS = 3 * Moment.DayS;

    private static readonly Dictionary<string, Body> BodiesByName = Enum.GetValues<Body>().ToDictionary(NameOf);

    private readonly Plan _plan;
    private readonly NetworkSky _sky;
    private readonly Moment _start;
    private readonly Moment _end;
    private readonly SkyClock _clock;
    private readonly RangeSpan[] _ranges;
    private readonly double _marginS;

    private SkyFitter(Plan plan, NetworkSky sky, Instant epoch)
    {
        Moment MomentAt(int planS) => Moment.FromUtc(epoch.PlusSeconds(planS));
        bool IsNear(Instant leap) =>
            leap > epoch.PlusSeconds(-LeapMarginS) && leap < epoch.PlusSeconds(plan.HorizonS + LeapMarginS);

        _plan = plan;
        _sky = sky;
        _start = MomentAt(0);
        _end = MomentAt(plan.HorizonS);
        _clock = new(epoch, [.. LeapSeconds.Midnights.Where(IsNear)]);
        var byPair = plan.Windows.GroupBy(
            window => (Node: Math.Min(window.Tx, window.Rx), Partner: Math.Max(window.Tx, window.Rx)),
            window => new TimeRange(window.StartS, window.EndS)
        );
        _ranges = InParallel(byPair, pair => RangeSpan.Of(sky, pair.Key.Node, pair.Key.Partner, pair, MomentAt));
        double lightS = _ranges.Select(range => range.FarthestKm).DefaultIfEmpty().Max() / LightPath.SpeedKmPerS;
        _marginS = MarginStepS * (1 + Math.Round(2 * lightS / MarginStepS));
    }

    /// <summary>Both ends of each leap second, where a source that counts in UTC may jump.</summary>
    private IEnumerable<double> LeapBreaksS =>
        _clock.Leaps.Select(_clock.SecondsAt).SelectMany(midnightS => new[] { midnightS - 1, midnightS });

    /// <summary>The plan's nodes with their trajectories. Each has a place, which covers the plan.</summary>
    /// <param name="note">It is told of a node that cannot be aimed at as precisely as the rest.</param>
    public static Node[] Place(Plan plan, NetworkSky sky, Instant epoch, Action<string> note) =>
        new SkyFitter(plan, sky, epoch).Place(note);

    /// <summary>The results in order. The first refusal in that order is thrown as it is.</summary>
    private static TResult[] InParallel<T, TResult>(IEnumerable<T> items, Func<T, TResult> work)
    {
        Task<TResult>[] tasks = [.. items.Select(item => Task.Run(() => work(item)))];
        return Array.ConvertAll(tasks, task => task.GetAwaiter().GetResult());
    }

    private static string NameOf(Body body) => body.ToString().ToLowerInvariant();

    private static FittedSite SiteIn(FittedSky sky, Site site) =>
        new(sky, site.FixedKm, Rotation.FromAxes(site.East, site.North, site.Up));

    private static bool Covers(Func<Moment, Moment, IReadOnlyList<string>> check, Moment start, Moment end)
    {
        try
        {
            check(start, end);
            return true;
        }
        catch (InvalidDataException)
        {
            return false;
        }
    }

    private Node[] Place(Action<string> note)
    {
        bool hasSites = _plan.Nodes.Any(node => OrbitOf(node) is Site);
        var bodies = FittedSky.BodyNames.Select(name => BodiesByName[name]);
        var sky = new FittedSky(_clock, InParallel(bodies, FitBody), hasSites ? FitEarthAxes() : null);
        (Node Node, string? Doubt) PlaceNamed(Node node) => InputFile.Named($"node {node.Id}", () => Place(node, sky));
        var place = ProgressBar.Counting(_plan.Nodes.Count, (Node node) => PlaceNamed(node), "Fitting orbits");
        var placed = InParallel(_plan.Nodes, place);
        string[] doubts = [.. placed.Select(each => each.Doubt).OfType<string>()];
        if (doubts.Length > 0)
            note(doubts.Length > 1 ? $"{doubts[0]} (and {doubts.Length - 1} more nodes)" : doubts[0]);
        return [.. placed.Select(each => each.Node)];
    }

    private (Node Node, string? Doubt) Place(Node node, FittedSky sky)
    {
        var orbit = OrbitOf(node);
        if (orbit is Site site)
            return (node with { Trajectory = SiteIn(sky, site), Attitude = AttitudeLaw.Ground }, null);

        var centre = CentreOf(node);
        if (orbit is BodyOrbit && node.Attitude != AttitudeLaw.Inertial)
        {
            throw new InvalidDataException(
                $"it is the centre of {Bodies.NameOf(centre)}, where there is no up or down; "
                    + "expected attitude = \"inertial\", or an orbit file"
            );
        }

        double closestKm = ClosestKm(range => range.Node == node.Id || range.Partner == node.Id);
        var (path, keptKm) = FitPath(orbit, centre, Math.Min(MaxNodeToleranceKm, NodeToleranceRad * closestKm));
        var placed = node with { Trajectory = new FittedOrbit(sky, NameOf(centre), path) };
        double errorRad = keptKm / closestKm;
        if (errorRad <= AimToleranceRad / 2)
            return (placed, null);

        string cost = closestKm > keptKm ? $"up to {errorRad * MicroradPerRad:0} µrad" : "any angle";
        string doubt =
            $"node {node.Id}: the plan has its path to {keptKm * MetresPerKm:0.###} m, "
            + $"which is {cost} at its closest range of {closestKm:0.###} km";
        return (placed, doubt);
    }

    private (FittedCurve Curve, double ToleranceKm) FitPath(Orbit orbit, Body centre, double toleranceKm)
    {
        Vector3D KmAt(double timeS)
        {
            var time = _start + timeS;
            var km = orbit.At(time).Km;
            return centre == orbit.Centre ? km : km + _sky.Planets.Of(orbit.Centre, centre, time).Km;
        }

        var (from, until) = Reach(orbit.Check, _marginS);
        var breaksS = orbit.BreaksIn(from, until).Select(moment => moment - _start).Concat(LeapBreaksS);
        return new CurveFitter(KmAt, NodeCheckStepS).Fit(from - _start, until - _start, breaksS, toleranceKm);
    }

    private FittedCurve? FitBody(Body body)
    {
        var atBody = _plan.Nodes.Where(node => CentreOf(node) == body).Select(node => node.Id).ToHashSet();
        if (body == Body.Sun || atBody.Count == 0)
            return null;

        double closestKm = ClosestKm(range => atBody.Contains(range.Node) != atBody.Contains(range.Partner));
        double toleranceKm = Math.Min(MaxBodyToleranceKm, BodyToleranceRad * closestKm);
        var (from, until) = Reach(_sky.Planets.Check, _marginS + BodyMarginS);
        var fitter = new CurveFitter(timeS => _sky.Planets.Of(body, Body.Sun, _start + timeS).Km, BodyCheckStepS);
        return fitter.Fit(from - _start, until - _start, breaksS: [], toleranceKm).Curve;
    }

    private EarthAxes FitEarthAxes()
    {
        FittedCurve FitAxis(Vector3D axis)
        {
            var fixedKm = axis * Planet.Earth.RadiusKm;
            Vector3D KmAt(double timeS) => _sky.Orientation.ToGcrf(Frame.Itrf, _start + timeS).Apply(fixedKm);
            var fitter = new CurveFitter(KmAt, BodyCheckStepS);
            return fitter.Fit(-_marginS, _end - _start + _marginS, LeapBreaksS, CurveFitter.MinToleranceKm).Curve;
        }

        return new(Meridian: FitAxis(Vector3D.UnitX), Pole: FitAxis(Vector3D.UnitZ));
    }

    /// <summary>The plan's period, with a margin on each side on which a source covers it.</summary>
    private (Moment From, Moment Until) Reach(Func<Moment, Moment, IReadOnlyList<string>> check, double marginS)
    {
        var from = _start - marginS;
        var until = _end + marginS;
        return (Covers(check, from, _start) ? from : _start, Covers(check, _end, until) ? until : _end);
    }

    private double ClosestKm(Func<RangeSpan, bool> counts) =>
        _ranges.Where(counts).Select(range => range.ClosestKm).DefaultIfEmpty(double.PositiveInfinity).Min();

    private Orbit OrbitOf(Node node) => _sky.PlaceOf(node.Id).Orbit;

    /// <summary>
    /// What a node's nadir is toward. Files give craft all over the solar system from the Earth's centre or the
    /// Sun's, so there the node's own body counts, if it names one.
    /// </summary>
    private Body CentreOf(Node node)
    {
        var orbit = OrbitOf(node);
        if (orbit is Site or BodyOrbit || orbit.Centre is Body.Moon or Body.Mars)
            return orbit.Centre;
        return BodiesByName.GetValueOrDefault(node.Body, orbit.Centre);
    }
}
