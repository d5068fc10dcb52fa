using Fsw.Ttc.Cfdp;

namespace Fsw.Ttc.Station;

/// <param name="LightTimeS">One way.</param>
/// <param name="PatienceS">How much longer than a round trip the spacecraft may be silent.</param>
/// <param name="RateBitsPerS">The pace at which a file goes up.</param>
public sealed record StationSettings(double LightTimeS = 0, double PatienceS = 10, double RateBitsPerS = 8e6)
{
    /// <summary>The PUS source id of its commands, or 0 for one that is drawn at random.</summary>
    public ushort SourceId { get; init; }

    /// <summary>The entity ids, and the form in which files go up.</summary>
    public CfdpSettings Cfdp { get; init; } = CfdpSettings.Default;
}
