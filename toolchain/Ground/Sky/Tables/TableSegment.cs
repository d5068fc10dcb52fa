using Fsw.Astro;
using Fsw.Ground.Sky.Frames;

namespace Fsw.Ground.Sky.Tables;

/// <summary>A tabled position, on its file's axes, and the velocity if the file gives it.</summary>
internal readonly record struct TableRow(Moment Time, Vector3D Km, Vector3D? KmPerS, int Line);

/// <summary>Rows that a file gives as one stretch. Each format is read into these.</summary>
/// <param name="Names">All that the file calls the object. The first is for messages.</param>
internal sealed record TableSegment(string[] Names, Body Centre, Frame Frame, IReadOnlyList<TableRow> Rows)
{
    /// <summary>When a frame of date is held still, if it is.</summary>
    public Moment? FrameEpoch { get; init; }

    /// <summary>Rows outside the useable times only help to interpolate.</summary>
    public Moment? UseableStart { get; init; }

    public Moment? UseableStop { get; init; }
}
