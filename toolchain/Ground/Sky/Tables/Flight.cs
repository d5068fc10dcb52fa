namespace Fsw.Ground.Sky.Tables;

/// <summary>A coast from one state, forward or back, that is flown once and can then be read at any time.</summary>
internal sealed class Flight
{
    private readonly StateVector[] _states;
    private readonly double _strideS;

    public Flight(Gravity gravity, StateVector start, double durationS)
    {
        int strides = gravity.StridesFor(start, durationS);
        _strideS = durationS / strides;
        _states = new StateVector[strides + 1];
        _states[0] = start;
        for (int stride = 0; stride < strides; stride++)
            _states[stride + 1] = gravity.Stride(_states[stride], _strideS);
    }

    public StateVector End => _states[^1];

    /// <summary>The cubic that has two states at its ends.</summary>
    public static StateVector Cubic(StateVector from, StateVector to, double lengthS, double sinceS)
    {
        double part = sinceS / lengthS;
        var chordKmPerS = (to.Km - from.Km) * (1 / lengthS);
        var second = (chordKmPerS * 3) - (from.KmPerS * 2) - to.KmPerS;
        var third = from.KmPerS + to.KmPerS - (chordKmPerS * 2);
        var meanKmPerS = from.KmPerS + ((second + (third * part)) * part);
        var kmPerS = from.KmPerS + (((second * 2) + (third * (3 * part))) * part);
        return new(from.Km + (meanKmPerS * sinceS), kmPerS);
    }

    public StateVector At(double sinceStartS)
    {
        int stride = Math.Clamp((int)(sinceStartS / _strideS), 0, _states.Length - 2);
        return Cubic(_states[stride], _states[stride + 1], _strideS, sinceStartS - (stride * _strideS));
    }
}
