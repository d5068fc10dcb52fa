using Fsw.Astro;
using Fsw.Scheduler.Plans;

namespace Fsw.Solvers.Graph;

/// <param name="Number">Its place among all the plan's terminals.</param>
internal sealed record Terminal(int Number, Node Node, TerminalId Id)
{
    // A terminal may have to turn right round where either line of sight is unknown.
    private const double UnknownSlewDeg = 180;

    public static Terminal[] AllOf(Plan plan)
    {
        List<Terminal> terminals = [];
        foreach (var node in plan.Nodes)
        {
            for (int index = 0; index < node.Terminals; index++)
                terminals.Add(new(Number: terminals.Count, node, new TerminalId(node.Id, index)));
        }

        return [.. terminals];
    }

    /// <summary>The paper's slew, at one rate, from one line of sight to another.</summary>
    public double SlewS(Vector3D from, Vector3D to) => AngleDeg(from, to) / Node.SlewDegPerS;

    private static double AngleDeg(Vector3D from, Vector3D to)
    {
        if (from.IsZero || to.IsZero)
            return UnknownSlewDeg;
        double cosine = Math.Clamp(from.Dot(to), -1, 1);
        return double.RadiansToDegrees(Math.Acos(cosine));
    }
}
