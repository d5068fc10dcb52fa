using Fsw.Astro;

namespace Fsw.Ground.ContactPlans;

/// <summary>A contact as its file has it, with times on the axis of its <see cref="PlanDraft"/>.</summary>
internal sealed record DraftContact(long Tx, long Rx, double StartS, double EndS, int Line)
{
    public double? RateBitsPerS { get; set; }

    public double? RangeS { get; set; }

    public Vector3D LineOfSight { get; set; }

    public double Confidence { get; set; } = 1;

    public string LinkType { get; init; } = "";

    public bool HasNoDirection { get; init; }

    /// <summary>The nodes and the times, by which other lines of a file refer to it.</summary>
    public (long Tx, long Rx, double StartS, double EndS) Key => (Tx, Rx, StartS, EndS);
}
