using Fsw.Astro;

namespace Fsw.Ground.Sky.Planets;

/// <summary>A path over a short time, as Chebyshev's series for x, y and z.</summary>
/// <param name="middleS">The middle of that time.</param>
/// <param name="radiusS">Half of its length.</param>
/// <param name="termsKm">The coefficients, from degree 0 up.</param>
internal sealed class ChebyshevPiece(double middleS, double radiusS, Vector3D[] termsKm)
{
    /// <summary>The series that meets a path at Lobatto's points. These take in both ends, so pieces join.</summary>
    public static ChebyshevPiece Through(Func<double, Vector3D> pathKm, double middleS, double radiusS, int degree)
    {
        var termsKm = new Vector3D[degree + 1];
        for (int point = 0; point <= degree; point++)
        {
            double angleRad = Math.PI * point / degree;
            var placeKm = pathKm(middleS + (radiusS * Math.Cos(angleRad)));
            for (int term = 0; term <= degree; term++)
            {
                double weight = 2 * HalfAtEnds(point) * HalfAtEnds(term) / degree;
                termsKm[term] += placeKm * (weight * Math.Cos(term * angleRad));
            }
        }

        return new(middleS, radiusS, termsKm);

        double HalfAtEnds(int index) => index == 0 || index == degree ? 0.5 : 1;
    }

    /// <summary>By Clenshaw's recurrence, and its derivative.</summary>
    public StateVector At(double timeS)
    {
        double x = (timeS - middleS) / radiusS;
        Vector3D sum = default;
        Vector3D sumBefore = default;
        Vector3D slope = default;
        Vector3D slopeBefore = default;
        for (int term = termsKm.Length - 1; term > 0; term--)
        {
            var nextSlope = (sum * 2) + (slope * (2 * x)) - slopeBefore;
            slopeBefore = slope;
            slope = nextSlope;
            var nextSum = termsKm[term] + (sum * (2 * x)) - sumBefore;
            sumBefore = sum;
            sum = nextSum;
        }

        var km = termsKm[0] + ((sum * x) - sumBefore);
        var kmPerRadius = sum + (slope * x) - slopeBefore;
        return new(km, kmPerRadius * (1 / radiusS));
    }
}
