using Fsw.Astro;
using Fsw.Scheduler.Plans;

namespace Fsw.Solvers.Graph;

/// <param name="Number">Its place among all the plan's terminals.</param>
internal sealed record Terminal(int Number, Node Node, TerminalId Id);

/// <summary>A time, [start, end) on the sender's clock, in which any link between two terminals is legal.</summary>
/// <param name="LeastShiftS">The least by which the receiver is later than the sender, for a link that starts in it.</param>
internal sealed record Opening(
    Terminal Tx,
    Terminal Rx,
    int StartS,
    int EndS,
    int LeastShiftS,
    int MostShiftS,
    double AcquisitionS,
    double RateMbps
);

/// <summary>The part of an opening that lies in one slot.</summary>
/// <param name="previous">The opening's edge in the slot before. A link that holds both is acquired only once.</param>
internal sealed class Edge(Opening opening, int slot, int startS, int endS, Vector3D lineOfSight, Edge? previous)
{
    public Opening Opening => opening;

    public Terminal Tx => opening.Tx;

    public Terminal Rx => opening.Rx;

    public int Slot => slot;

    public int StartS => startS;

    public int EndS => endS;

    public int DurationS => endS - startS;

    public Edge? Previous => previous;

    /// <summary>Zero where it is unknown.</summary>
    public Vector3D SightFrom(Terminal terminal) => terminal.Number == Tx.Number ? lineOfSight : -lineOfSight;

    /// <summary>How long one of its terminals is idle between an earlier edge and this one.</summary>
    public int PauseS(Terminal terminal, Edge before) =>
        startS + ShiftS(terminal) - before.EndS - before.ShiftS(terminal);

    /// <summary>The paper's slew, at one rate, for a terminal that comes to this edge from another line of sight.</summary>
    public double SlewS(Terminal terminal, Vector3D before) =>
        (
            before.IsZero || lineOfSight.IsZero
                ? 180
                : double.RadiansToDegrees(Math.Acos(Math.Clamp(before.Dot(SightFrom(terminal)), -1, 1)))
        ) / terminal.Node.SlewDegPerS;

    private int ShiftS(Terminal terminal) => terminal.Number == Tx.Number ? 0 : opening.LeastShiftS;
}
