using Fsw.Astro;

namespace Fsw.Ground.ContactPlans;

/// <summary>A time, [start, end) in seconds from the plan's start, in which one node can send to another.</summary>
/// <param name="Line">Where the file gives it, or 0.</param>
public sealed record Contact(long Tx, long Rx, int StartS, int EndS, int Line = 0)
{
    /// <summary>Null where the file gives none, and infinite where it says that there is no limit.</summary>
    public double? RateBitsPerS { get; init; }

    /// <summary>The one-way light time, or null where the file gives none.</summary>
    public double? RangeS { get; init; }

    /// <summary>The unit vector from sender to receiver, or zero where the file gives none.</summary>
    public Vector3D LineOfSight { get; init; }

    public double Confidence { get; init; } = 1;

    /// <summary>What a table calls the link, which tells two links of one pair apart. It may be empty.</summary>
    internal string LinkType { get; init; } = "";

    /// <summary>Whether the file says only that the two see each other, and not which of them sends.</summary>
    internal bool HasNoDirection { get; init; }

    /// <summary>Its file, where the plan has several.</summary>
    internal string? Path { get; init; }

    /// <summary>Its file and line, for a message.</summary>
    internal string PlaceIn(string planPath) => $"{Path ?? planPath}:{Line}";
}
