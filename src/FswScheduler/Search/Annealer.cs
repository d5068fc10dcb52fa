using Fsw.Astro.Arithmetic;

namespace Fsw.Scheduler.Search;

/// <summary>Simulated annealing: a loss is accepted less and less often, while each fault's price rises.</summary>
internal sealed class Annealer(Workspace space)
{
    // The short melt settles which relay has which station. Most of the gain comes in the long cooling after it.
    private const double MeltingUntil = 0.1;
    private const double FreezingFrom = 0.88;

    private readonly Moves _moves = new(space);

    // The distribution of tolerated loss is tabled, because a logarithm would cost as much as a move.
    private readonly double[] _tolerances = [.. Enumerable.Range(0, 1024).Select(at => PortableMath.Log((at + 0.5) / 1024))];
    private double _temperatureMbit;

    /// <param name="progress">From 0, hot, to 1, frozen.</param>
    public void CoolTo(double progress)
    {
        var final = Prices.Final;
        double Cooling(double first, double middle, double last) =>
            Ramp(Ramp(first, middle, Math.Min(1, progress / FreezingFrom)), last, Math.Max(0, (progress - FreezingFrom) / (1 - FreezingFrom)));

        // Temperature is counted in acquisitions, the cost of one more link.
        _temperatureMbit = space.Ledger.AcquisitionS * space.Ledger.SecondMbit * Cooling(0.5, 0.06, 0.002);
        if (progress < MeltingUntil) _temperatureMbit *= Ramp(16, 1, progress / MeltingUntil);
        space.Ledger.Reprice(new(
            Spare: 0.2 * Math.Max(0, 1 - (progress / 0.8)),
            Deficit: Cooling(0.02, 0.15, final.Deficit),
            Wait: Cooling(0.05, 0.5, final.Wait),
            Overflow: Cooling(0.1, 0.5, final.Overflow)));
    }

    public void TryMove()
    {
        bool edited = _moves.TryOne();
        space.Conclude(edited, _temperatureMbit * _tolerances[space.Random.Below(_tolerances.Length)]);
    }

    private static double Ramp(double from, double to, double progress) => from * PortableMath.Exp(progress * PortableMath.Log(to / from));
}
