using Fsw.Astro.Arithmetic;
using Fsw.Scheduler.Moves;

namespace Fsw.Scheduler.Search;

/// <summary>Simulated annealing: a loss is accepted less and less often, while each fault's price rises.</summary>
internal sealed class Annealer(Workspace space, Cooling cooling)
{
    private const int ToleranceCount = 1024;

    /// <summary>
    /// The logarithms of evenly spread fractions, so all are negative. Working one out would cost as much as a move.
    /// </summary>
    public static readonly double[] Tolerances =
    [
        .. Enumerable.Range(0, ToleranceCount).Select(at => PortableMath.Log((at + 0.5) / ToleranceCount)),
    ];

    private readonly double[] _tolerances = Tolerances;
    private readonly MoveSet _moves = new(space, cooling);
    private double _temperatureMbit;
    private double _downlinkHeat;

    /// <param name="progress">From 0, hot, to 1, frozen.</param>
    public void CoolTo(double progress)
    {
        _temperatureMbit = space.Partners.TypicalAcquisitionMbit * cooling.Temperature(progress);
        _downlinkHeat = cooling.DownlinkHeat(progress);
        space.Score.Reprice(cooling, progress);
    }

    public void TryMove()
    {
        bool edited = _moves.TryOne();
        bool isHotter = edited && _downlinkHeat > 1 && HasChangedADownlink();
        double heat = isHotter ? _downlinkHeat : 1;
        double tolerance = _tolerances[space.Random.Below(ToleranceCount)];
        space.Conclude(edited, minGainMbit: heat * _temperatureMbit * tolerance);
    }

    private bool HasChangedADownlink()
    {
        foreach (int link in space.Timelines.Touched)
        {
            ref readonly var before = ref space.Timelines.Committed(link);
            ref readonly var now = ref space.Timelines[link];
            if (before.Hop != Hop.Downlink && now.Hop != Hop.Downlink)
                continue;
            if (before.Hop != now.Hop || before.StartS != now.StartS || before.EndS != now.EndS)
                return true;
        }

        return false;
    }
}
