using Fsw.Astro.Arithmetic;

namespace Fsw.Astro.Pointing;

/// <summary>A seek-and-stare search of the field of uncertainty on a hexagonal spiral.</summary>
public sealed record AcquisitionSpec(
    double UncertaintyRadiusDeg,
    double BeamWidthDeg,
    double TipMradPerS,
    double TiltMradPerS,
    double DwellS,
    double HandoverS
)
{
    public double BeamRadiusRad => BeamWidthDeg * PortableMath.RadPerDeg / 2;

    /// <summary>How far the mirror must be able to turn the line of sight, on each axis, to search the field.</summary>
    public double MirrorTravelRad => (UncertaintyRadiusDeg + BeamWidthDeg) * PortableMath.RadPerDeg;

    public FieldOffset MirrorRatePerS => new(TipMradPerS / 1000, TiltMradPerS / 1000);

    /// <summary>The paper's count: the field's area over that of a hexagon as wide as the beam. It leaves gaps that <see cref="SearchPattern"/> closes.</summary>
    public double PaperStares =>
        Math.Ceiling(
            2 * Math.PI * (UncertaintyRadiusDeg * UncertaintyRadiusDeg) / (Math.Sqrt(3) * (BeamWidthDeg * BeamWidthDeg))
        );

    /// <summary>The paper's time for the whole search and the handover to tracking.</summary>
    public double PaperDurationS
    {
        get
        {
            double tipDegPerS = TipMradPerS / 1000 * PortableMath.DegPerRad;
            double tiltDegPerS = TiltMradPerS / 1000 * PortableMath.DegPerRad;

            // Of a hexagon's six sides, four need both axes and two only the tip.
            double sixMovesS = (4 * BeamWidthDeg / Math.Min(tipDegPerS, tiltDegPerS)) + (2 * BeamWidthDeg / tipDegPerS);
            return (Math.Ceiling(PaperStares / 6) * sixMovesS) + (PaperStares * DwellS) + HandoverS;
        }
    }

    /// <summary>What is wrong with the figures, or null if nothing is.</summary>
    public string? Fault() =>
        this switch
        {
            { UncertaintyRadiusDeg: not (>= 0 and <= 90) } =>
                $"uncertainty_radius_deg is {UncertaintyRadiusDeg}, expected 0 to 90",
            { BeamWidthDeg: not (> 0 and <= 90) } =>
                $"beam_width_deg is {BeamWidthDeg}, expected above 0 and at most 90",
            { TipMradPerS: not > 0 } => $"fsm_tip_mrad_s is {TipMradPerS}, expected above 0",
            { TiltMradPerS: not > 0 } => $"fsm_tilt_mrad_s is {TiltMradPerS}, expected above 0",
            { DwellS: not >= 0 } => $"dwell_s is {DwellS}, expected 0 or more",
            { HandoverS: not >= 0 } => $"handover_s is {HandoverS}, expected 0 or more",
            { PaperStares: not <= 20_000 } => $"the search has {PaperStares} stares, limit 20,000",
            { PaperDurationS: not <= 86400 } => $"the search takes {PaperDurationS:0} s, limit 86,400",
            _ => null,
        };
}
