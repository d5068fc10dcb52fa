using Fsw.Astro;
using Fsw.UserInput;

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
}

/// <summary>The contacts in an operator's file, in any direction, whatever the file's format.</summary>
/// <param name="Epoch">When second 0 is, or null if the file has only relative times.</param>
public sealed record ContactPlan(string Path, Instant? Epoch, IReadOnlyList<Contact> Contacts)
{
    public static ContactPlan Read(string path) => Parse(InputFile.ReadText(path), path);

    public static ContactPlan Parse(string text, string path) => IonPlanReader.Read(text, path);
}
