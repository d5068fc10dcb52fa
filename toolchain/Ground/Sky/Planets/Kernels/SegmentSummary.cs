namespace Fsw.Ground.Sky.Planets.Kernels;

/// <summary>
/// What a kernel says of one segment. Times are seconds of TDB since J2000. Bodies and frames have NAIF's numbers.
/// </summary>
internal readonly record struct SegmentSummary(
    double StartS,
    double EndS,
    int Target,
    int Centre,
    int Frame,
    int Type,
    int FirstWord,
    int LastWord
)
{
    public bool Covers(double timeS) => timeS >= StartS && timeS <= EndS;
}
