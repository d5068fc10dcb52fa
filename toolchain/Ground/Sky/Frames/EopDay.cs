namespace Fsw.Ground.Sky.Frames;

/// <summary>A row of an Earth orientation file, which holds for the midnight of UTC that starts its day.</summary>
internal readonly record struct EopDay(int Line, DateOnly Date, Moment Midnight, EopValues Values, bool IsPredicted);
