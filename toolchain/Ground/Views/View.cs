namespace Fsw.Ground.Views;

/// <summary>A line of sight that a window needs. Windows that share a key share the look along it.</summary>
/// <param name="ShiftS">How much later than the window's times it is needed.</param>
/// <param name="StepS">How often to look. An obstruction that is shorter may be missed.</param>
/// <param name="ObstructionAt">What is in the way at a second of the plan, or null.</param>
internal sealed record View((long Node, long Partner) Key, int ShiftS, int StepS, Func<int, string?> ObstructionAt);
