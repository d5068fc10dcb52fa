using Fsw.Astro.Arithmetic;
using Fsw.Astro.Pointing;

namespace Fsw.Testbed.Plant;

/// <summary>The platform's jitter and the path's fades, over time.</summary>
internal sealed class Disturbances(PlantSettings settings, SeededRandom random)
{
    private readonly double _phaseRad = random.Between(0, Math.Tau);
    private FieldOffset _driving;
    private FieldOffset _broadband;
    private double _timeS;
    private (double StartS, double EndS) _fade;

    public FieldOffset Jitter { get; private set; }

    public bool IsFaded => _timeS >= _fade.StartS;

    /// <summary>Near enough to normal for noise, and much cheaper: the sum of four uniform draws.</summary>
    public double Noise()
    {
        ulong bits = random.NextBits();
        return ((double)((bits & 0xFFFF) + ((bits >> 16) & 0xFFFF) + ((bits >> 32) & 0xFFFF) + (bits >> 48)) - 131070)
            * (Math.Sqrt(3) / 65536);
    }

    public FieldOffset NoisePair(double rad) => new(Noise() * rad, Noise() * rad);

    public void Step(double stepS)
    {
        _timeS += stepS;
        while (_timeS >= _fade.EndS)
        {
            double startS = _fade.EndS - (settings.FadeIntervalS * Math.Log(random.Fraction()));
            _fade = (startS, startS - (settings.MeanFadeS * Math.Log(random.Fraction())));
        }

        // Two equal low-pass stages. The first is scaled so that the second has the stated spread at any step.
        double kept = Math.Exp(-Math.Tau * settings.JitterCornerHz * stepS);
        _driving =
            (_driving * kept)
            + NoisePair(settings.JitterRad * (1 + kept) * Math.Sqrt((1 - (kept * kept)) / (1 + (kept * kept))));
        Jitter = _broadband = (_broadband * kept) + (_driving * (1 - kept));
        for (int tone = 0; tone < settings.JitterTones.Count; tone++)
        {
            var (sin, cos) = Math.SinCos(_phaseRad + (Math.Tau * (settings.JitterTones[tone].Hz * _timeS % 1)));
            Jitter += new FieldOffset(sin, cos) * settings.JitterTones[tone].AmplitudeRad;
        }
    }
}
