using Fsw.Astro.Arithmetic;

namespace Fsw.Scheduler.Search;

/// <summary>Simulated annealing: a loss is accepted less and less often, while each fault's price rises.</summary>
internal sealed class Annealer(Workspace space)
{
    private readonly Moves _moves = new(space);
    private readonly Cooling _cooling = new(space);

    // The distribution of tolerated loss is tabled, because a logarithm would cost as much as a move.
    private readonly double[] _tolerances =
    [
        .. Enumerable.Range(0, 1024).Select(at => PortableMath.Log((at + 0.5) / 1024)),
    ];
    private double _temperatureMbit;
    private double _downlinkHeat;

    /// <param name="progress">From 0, hot, to 1, frozen.</param>
    public void CoolTo(double progress)
    {
        _temperatureMbit = space.Ledger.AcquisitionS * space.Ledger.SecondMbit * _cooling.Temperature(progress);
        _downlinkHeat = _cooling.DownlinkHeat(progress);
        space.Ledger.Reprice(_cooling.PricesAt(progress));
    }

    public void TryMove()
    {
        bool edited = _moves.TryOne();
        double heat = edited && _downlinkHeat > 1 && HasChangedADownlink() ? _downlinkHeat : 1;
        space.Conclude(edited, heat * _temperatureMbit * _tolerances[space.Random.Below(_tolerances.Length)]);
    }

    private bool HasChangedADownlink()
    {
        foreach (int link in space.Timelines.Touched)
        {
            ref readonly var before = ref space.Timelines.Committed(link);
            ref readonly var now = ref space.Timelines[link];
            if (
                (before.Hop == Hop.Downlink || now.Hop == Hop.Downlink)
                && (before.Hop != now.Hop || before.StartS != now.StartS || before.EndS != now.EndS)
            )
            {
                return true;
            }
        }

        return false;
    }
}
