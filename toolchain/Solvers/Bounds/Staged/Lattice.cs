using Fsw.Scheduler.Plans;

namespace Fsw.Solvers.Bounds.Staged;

/// <summary>
/// Cuts each node's clock into equal cells. The stations' planet has its cuts a light time after the others, so that
/// what leaves in one cell arrives in one cell.
/// </summary>
internal sealed class Lattice
{
    // A channel's light time may be understated by this part of a cell, to keep its two ends' cuts together.
    private const double ShiftTolerance = 0.02;

    // Windows often have their edges on round times. Beyond the last, a step doubles.
    private static readonly int[] RoundStepsS =
    [
        1,
        2,
        5,
        10,
        20,
        30,
        60,
        100,
        150,
        200,
        300,
        600,
        900,
        1200,
        1800,
        2400,
    ];

    private readonly HashSet<string> _stationBodies;
    private readonly int _lagS;

    public Lattice(Plan plan, Channel[] channels, int pieceBudget)
    {
        Stretch[] stretches = [.. channels.SelectMany(channel => channel.Stretches)];
        long inViewS = stretches.Sum(stretch => (long)stretch.EndS - stretch.StartS);

        // Every stretch is a piece at least, so cutting less often than that would save little.
        StepS = RoundStep((double)inViewS / Math.Max(pieceBudget, stretches.Length));
        _stationBodies = [.. plan.Nodes.Where(node => node.Role == NodeRole.Ground).Select(node => node.Body)];
        _lagS = channels.Where(ComesFromAfar).Select(channel => channel.MinShiftS).DefaultIfEmpty().Min();
    }

    public int StepS { get; }

    /// <summary>The light time with which a channel's data is booked at its receiver. None of it is quicker.</summary>
    public int ShiftS(Channel channel)
    {
        bool isNearLag = ComesFromAfar(channel) && channel.MinShiftS - _lagS <= ShiftTolerance * StepS;
        return isNearLag ? _lagS : channel.MinShiftS;
    }

    /// <summary>The first cut after a time on a node's clock.</summary>
    public int NextCutS(Node node, int timeS)
    {
        int phaseS = _stationBodies.Contains(node.Body) ? _lagS % StepS : 0;
        int intoCellS = (timeS + StepS - phaseS) % StepS;
        return timeS + StepS - intoCellS;
    }

    private static int RoundStep(double leastS)
    {
        int stepS = RoundStepsS.FirstOrDefault(roundS => roundS >= leastS, RoundStepsS[^1]);
        while (stepS < leastS)
            stepS *= 2;
        return stepS;
    }

    private bool ComesFromAfar(Channel channel) =>
        _stationBodies.Contains(channel.Receiver.Body) && !_stationBodies.Contains(channel.Sender.Body);
}
