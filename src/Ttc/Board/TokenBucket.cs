namespace Fsw.Ttc.Board;

/// <summary>A limit on how often something happens, which allows a burst after a quiet time.</summary>
public sealed class TokenBucket(double tokensPerS, int burst)
{
    private readonly int _burst = burst;
    private double _tokens = burst;
    private double _filledAtS;

    public bool TryTake(double monotonicS)
    {
        double elapsedS = Math.Max(0, monotonicS - _filledAtS);
        _tokens = Math.Min(_burst, _tokens + (elapsedS * tokensPerS));
        _filledAtS = monotonicS;
        if (_tokens < 1)
            return false;

        _tokens--;
        return true;
    }
}
