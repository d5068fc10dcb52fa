using Fsw.Ground.Sky;
using Fsw.Ground.Sky.Windows;
using Fsw.Scheduler.Plans;

namespace Fsw.Ground.Views;

/// <summary>
/// Whether two nodes see each other by the network file's orbits and masks, as fsw windows judges it.
/// </summary>
internal sealed class SkyViews(Plan plan, NetworkSky sky)
{
    private const int NearStepS = 20;

    // A look between two bodies is dear, and such windows are long.
    private const int FarStepS = 60;

    private readonly Dictionary<long, Node> _nodes = plan.Nodes.ToDictionary(node => node.Id);

    public IEnumerable<View> Of(Window window)
    {
        var pair = (Math.Min(window.Tx, window.Rx), Math.Max(window.Tx, window.Rx));
        int stepS = _nodes[window.Tx].Body == _nodes[window.Rx].Body ? NearStepS : FarStepS;
        return [new(pair, ShiftS: 0, stepS, timeS => sky.Obstruction(window.Tx, window.Rx, MomentOf(timeS)))];
    }

    private Moment MomentOf(int timeS) => Moment.FromUtc(plan.Epoch!.Value.PlusSeconds(timeS));
}
