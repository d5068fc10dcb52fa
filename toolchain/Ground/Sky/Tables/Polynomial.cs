using Fsw.Astro;

namespace Fsw.Ground.Sky.Tables;

/// <summary>A path through given points, in Newton's form. Each point more gives a new one, a degree higher.</summary>
internal sealed class Polynomial
{
    private readonly double[] _timesS;
    private readonly Vector3D[] _coefficients;

    private Polynomial(double[] timesS, Vector3D[] coefficients)
    {
        _timesS = timesS;
        _coefficients = coefficients;
    }

    public static Polynomial Zero { get; } = new([], []);

    /// <summary>The coefficient of the highest power.</summary>
    public Vector3D Leading => _coefficients[^1];

    public Polynomial Through(double timeS, Vector3D km)
    {
        var missKm = km - At(timeS).Km;
        return new([.. _timesS, timeS], [.. _coefficients, missKm * (1 / ProductAt(timeS))]);
    }

    public Polynomial Through(double timeS, StateVector state)
    {
        var placed = Through(timeS, state.Km);
        var missKmPerS = state.KmPerS - placed.At(timeS).KmPerS;
        return new([.. placed._timesS, timeS], [.. placed._coefficients, missKmPerS * (1 / ProductAt(timeS))]);
    }

    public StateVector At(double timeS)
    {
        Vector3D km = default;
        Vector3D kmPerS = default;
        for (int at = _timesS.Length - 1; at >= 0; at--)
        {
            double sinceS = timeS - _timesS[at];
            kmPerS = (kmPerS * sinceS) + km;
            km = (km * sinceS) + _coefficients[at];
        }

        return new(km, kmPerS);
    }

    private double ProductAt(double timeS)
    {
        double product = 1;
        foreach (double earlierS in _timesS)
            product *= timeS - earlierS;
        return product;
    }
}
