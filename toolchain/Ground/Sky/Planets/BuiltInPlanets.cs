using System.Collections.Concurrent;
using Fsw.Astro;
using Fsw.Ground.Sky.Planets.Theories;

namespace Fsw.Ground.Sky.Planets;

/// <summary>The theories, about the Sun. Summing them is slow, so each few days are fitted on first use.</summary>
internal sealed class BuiltInPlanets : SolarSystem
{
    private const int FirstYear = 2020;
    private const int LastYear = 2040;

    // The years in which it still answers, with a warning.
    private const int FirstRoughYear = 1972;
    private const int LastRoughYear = 2059;

    // The fit then adds less than a metre.
    private const double PieceS = 4 * Moment.DayS;
    private const int Degree = 11;

    private static readonly Moment RoughStart = StartOf(FirstRoughYear);
    private static readonly Moment RoughEnd = StartOf(LastRoughYear + 1);

    private readonly Pieces _earth = new(PlanetaryTheory.EarthKm);
    private readonly Pieces _mars = new(PlanetaryTheory.MarsKm);
    private readonly Pieces _moonFromEarth = new(LunarTheory.MoonKm);

    public override IReadOnlyList<string> Check(Moment start, Moment until)
    {
        RefuseIfFar(start);
        RefuseIfFar(until);
        if (start >= StartOf(FirstYear) && until <= StartOf(LastYear + 1))
            return [];
        var outside = start < StartOf(FirstYear) ? start : until;
        return
        [
            $"the built-in Sun, Moon and Mars are made for {FirstYear} to {LastYear}, and may be less exact at "
                + $"{outside}; name a JPL kernel with planets = FILE",
        ];
    }

    private protected override StateVector AtDynamicalTime(Body body, double timeS)
    {
        RefuseIfFar(new(timeS));
        return body switch
        {
            Body.Earth => _earth.At(timeS),
            Body.Moon => _earth.At(timeS) + _moonFromEarth.At(timeS),
            Body.Mars => _mars.At(timeS),
            Body.Sun => default,
            _ => throw new ArgumentOutOfRangeException(nameof(body)),
        };
    }

    private static Moment StartOf(int year) => Moment.FromUtc(Instant.From(new(year, 1, 1, 0, 0, 0, TimeSpan.Zero)));

    private static void RefuseIfFar(Moment time)
    {
        if (time >= RoughStart && time <= RoughEnd)
            return;
        throw new InvalidDataException(
            $"the built-in Sun, Moon and Mars have nothing before {FirstRoughYear} or after {LastRoughYear}; "
                + "name a JPL kernel with planets = FILE"
        );
    }

    /// <param name="theoryKm">A position by Julian centuries of TDB since J2000.</param>
    private sealed class Pieces(Func<double, Vector3D> theoryKm)
    {
        private readonly ConcurrentDictionary<int, ChebyshevPiece> _fitted = new();

        public StateVector At(double timeS)
        {
            int index = (int)Math.Floor(timeS / PieceS);
            return _fitted.GetOrAdd(index, Fit, theoryKm).At(timeS);
        }

        private static ChebyshevPiece Fit(int index, Func<double, Vector3D> theoryKm) =>
            ChebyshevPiece.Through(
                timeS => theoryKm(timeS / Moment.JulianCenturyS),
                middleS: (index + 0.5) * PieceS,
                radiusS: PieceS / 2,
                Degree
            );
    }
}
