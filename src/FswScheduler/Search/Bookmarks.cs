using System.Runtime.CompilerServices;

namespace Fsw.Scheduler.Search;

/// <summary>
/// For lists in time order, the item last found in each short stretch of time, so that a seek starts near its goal. A
/// bookmark may be out of date, and its user checks it.
/// </summary>
internal sealed class Bookmarks
{
    /// <summary>A bookmark that is out of date takes after an earlier one, of which so many are tried.</summary>
    public const int MaxLooksBack = 4;

    private const int MinStretchS = 128;

    private readonly int[] _marks;
    private readonly int _stretches;
    private readonly double _stretchesPerS;

    /// <param name="capacity">About how many bookmarks all the lists may have together.</param>
    public Bookmarks(int lists, int horizonS, int capacity)
    {
        _stretches = 1 + Math.Min(horizonS / MinStretchS, capacity / Math.Max(1, lists));
        _stretchesPerS = _stretches / (horizonS + 1.0);
        _marks = new int[lists * _stretches];
    }

    /// <summary>The bookmark of an earlier stretch. Each look goes further back than the last by more.</summary>
    public int Before(int list, double timeS, int look) => At(list, timeS - (look * look / _stretchesPerS));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref int At(int list, double timeS)
    {
        int stretch = double.ConvertToIntegerNative<int>(
            double.MaxNative(0, double.MinNative(timeS * _stretchesPerS, _stretches - 1))
        );
        return ref _marks[(list * _stretches) + stretch];
    }
}
