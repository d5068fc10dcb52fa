using Fsw.Astro.Arithmetic;

namespace Fsw.Astro.Pointing;

/// <summary>
/// The stares of a hexagonal spiral that leaves no point of the field of uncertainty unseen. The lattice is close
/// enough for round beams to overlap, and takes in every cell that touches the field.
/// </summary>
public sealed class SearchPattern
{
    // A cell's corner lies this far out in the beam, which leaves room for jitter.
    private const double CornerInBeam = 0.97;

    private readonly FieldOffset[] _stares;
    private readonly double[] _arrivalsS;

    public SearchPattern(AcquisitionSpec spec)
    {
        Spec = spec;
        _stares = [.. Spiral(spec.UncertaintyRadiusDeg * PortableMath.RadPerDeg, CornerInBeam * spec.BeamRadiusRad)];
        _arrivalsS = new double[_stares.Length];
        for (int at = 1; at < _stares.Length; at++)
        {
            var move = _stares[at] - _stares[at - 1];
            double moveS = Math.Max(
                Math.Abs(move.TipRad) / spec.MirrorRatePerS.TipRad,
                Math.Abs(move.TiltRad) / spec.MirrorRatePerS.TiltRad
            );
            _arrivalsS[at] = _arrivalsS[at - 1] + spec.DwellS + moveS;
        }
    }

    public AcquisitionSpec Spec { get; }

    public IReadOnlyList<FieldOffset> Stares => _stares;

    /// <summary>From the start of the first stare to the end of the last.</summary>
    public double SweepS => _arrivalsS[^1] + Spec.DwellS;

    /// <summary>The sweep, the time to centre a partner that is found at the edge of its last stare, and the handover.</summary>
    public double DurationS =>
        SweepS
        + (Spec.BeamRadiusRad / Math.Min(Spec.MirrorRatePerS.TipRad, Spec.MirrorRatePerS.TiltRad))
        + Spec.HandoverS;

    /// <summary>Where the mirror should be at a time since the sweep's start.</summary>
    public FieldOffset At(double sinceS)
    {
        int found = Array.BinarySearch(_arrivalsS, sinceS),
            at = Math.Max(0, found >= 0 ? found : ~found - 1);
        double movingS = sinceS - _arrivalsS[at] - Spec.DwellS;
        if (movingS <= 0 || at == _stares.Length - 1)
            return _stares[at];
        return _stares[at]
            + ((_stares[at + 1] - _stares[at]) * (movingS / (_arrivalsS[at + 1] - _arrivalsS[at] - Spec.DwellS)));
    }

    private static IEnumerable<FieldOffset> Spiral(double fieldRad, double cornerRad)
    {
        double spacingRad = Math.Sqrt(3) * cornerRad;
        FieldOffset[] sides = [.. Enumerable.Range(0, 6).Select(side => Polar(spacingRad, side * Math.PI / 3))];
        yield return default;
        for (int ring = 1; ring * 1.5 * cornerRad < fieldRad + cornerRad; ring++)
        {
            // Each ring ends on its corner at +tip, one step from where the next one starts.
            for (int step = 1; step <= 6 * ring; step++)
            {
                int side = (step - 1) / ring;
                var stare = (sides[side] * ring) + (sides[(side + 2) % 6] * (step - (side * ring)));
                if (NearestPointRad(stare, cornerRad) < fieldRad)
                    yield return stare;
            }
        }
    }

    // How near the centre of the field a stare's own cell comes.
    private static double NearestPointRad(FieldOffset stare, double cornerRad)
    {
        double nearestRad = double.PositiveInfinity;
        for (int corner = 0; corner < 6; corner++)
        {
            var from = stare + Polar(cornerRad, (corner + 0.5) * Math.PI / 3);
            var edge = stare + Polar(cornerRad, (corner + 1.5) * Math.PI / 3) - from;
            double along = -((from.TipRad * edge.TipRad) + (from.TiltRad * edge.TiltRad)) / (cornerRad * cornerRad);
            nearestRad = Math.Min(nearestRad, (from + (edge * Math.Clamp(along, 0, 1))).LengthRad);
        }

        return nearestRad;
    }

    private static FieldOffset Polar(double lengthRad, double angleRad) =>
        new FieldOffset(PortableMath.Cos(angleRad), PortableMath.Sin(angleRad)) * lengthRad;
}
