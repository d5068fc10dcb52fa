using Fsw.Astro.Arithmetic;

namespace Fsw.Astro.Pointing;

/// <summary>
/// A seek-and-stare search of the field of uncertainty on a hexagonal spiral. That field is the patch of sky in which
/// the partner may be, and a stare is a pause on one spot of it.
/// </summary>
public sealed record AcquisitionSpec(
    double UncertaintyRadiusDeg,
    double BeamWidthDeg,
    double TipMradPerS,
    double TiltMradPerS,
    double DwellS,
    double HandoverS
)
{
    private const double MradPerRad = 1000;
    private const double MaxAngleDeg = 90;
    private const double MaxStares = 20_000;
    private const double MaxDurationS = Instant.DayS;

    public double BeamRadiusRad => BeamWidthDeg * PortableMath.RadPerDeg / 2;

    /// <summary>How far the mirror must be able to turn the line of sight, on each axis, to search the field.</summary>
    public double MirrorTravelRad => (UncertaintyRadiusDeg + BeamWidthDeg) * PortableMath.RadPerDeg;

    public FieldOffset MirrorRatePerS => new(TipMradPerS / MradPerRad, TiltMradPerS / MradPerRad);

    /// <summary>
    /// The paper's count: the field's area over that of a hexagon as wide as the beam. It leaves gaps that
    /// <see cref="SearchPattern"/> closes.
    /// </summary>
    public double PaperStares
    {
        get
        {
            double twiceFieldDeg2 = 2 * Math.PI * (UncertaintyRadiusDeg * UncertaintyRadiusDeg);
            double twiceHexagonDeg2 = Math.Sqrt(3) * (BeamWidthDeg * BeamWidthDeg);
            return Math.Ceiling(twiceFieldDeg2 / twiceHexagonDeg2);
        }
    }

    /// <summary>The paper's time for the whole search and the handover to tracking.</summary>
    public double PaperDurationS
    {
        get
        {
            double tipDegPerS = MirrorRatePerS.TipRad * PortableMath.DegPerRad;
            double tiltDegPerS = MirrorRatePerS.TiltRad * PortableMath.DegPerRad;

            // Of a hexagon's six sides, four need both axes and two only the tip.
            double bothAxesS = 4 * BeamWidthDeg / Math.Min(tipDegPerS, tiltDegPerS);
            double tipOnlyS = 2 * BeamWidthDeg / tipDegPerS;
            double movingS = Math.Ceiling(PaperStares / 6) * (bothAxesS + tipOnlyS);
            return movingS + (PaperStares * DwellS) + HandoverS;
        }
    }

    /// <summary>What is wrong with the figures, or null if nothing is.</summary>
    public string? Fault()
    {
        // Each test says "is not", so that it refuses a NaN too.
        if (UncertaintyRadiusDeg is not (>= 0 and <= MaxAngleDeg))
            return $"uncertainty_radius_deg is {UncertaintyRadiusDeg}, expected 0 to {MaxAngleDeg}";
        if (BeamWidthDeg is not (> 0 and <= MaxAngleDeg))
            return $"beam_width_deg is {BeamWidthDeg}, expected above 0 and at most {MaxAngleDeg}";
        if (TipMradPerS is not > 0)
            return $"fsm_tip_mrad_s is {TipMradPerS}, expected above 0";
        if (TiltMradPerS is not > 0)
            return $"fsm_tilt_mrad_s is {TiltMradPerS}, expected above 0";
        if (DwellS is not >= 0)
            return $"dwell_s is {DwellS}, expected 0 or more";
        if (HandoverS is not >= 0)
            return $"handover_s is {HandoverS}, expected 0 or more";
        if (PaperStares is not <= MaxStares)
            return $"the search has {PaperStares} stares, limit {MaxStares:N0}";
        if (PaperDurationS is not <= MaxDurationS)
            return $"the search takes {PaperDurationS:0} s, limit {MaxDurationS:N0}";
        return null;
    }
}
