using System.Diagnostics;
using Fsw.Scheduler.Search;
using Fsw.Scheduler.Traffic;

namespace Fsw.Scheduler.TrafficMoves;

internal enum TrafficMove
{
    Insert,
    InsertPath,
    Fill,
    Reroute,
    ShiftEdge,
    Slide,
    EndWhenEmpty,
    SnapEdge,
    Push,
    Drop,
    InsertBeside,
    ChangeSender,
    ChangeReceiver,
    Relocate,
    LeadOn,
    SwapOrder,
    SwapSenders,
    SwitchTerminals,
}

/// <summary>A move, and the way in which it is made. Each has its own odds.</summary>
/// <param name="AtRelay">Whether it starts from a link that a relay sends, which are few and dear to change.</param>
/// <param name="ClosesGaps">Whether links then grow into the time that the move has freed.</param>
internal readonly record struct MoveChoice(TrafficMove Move, bool AtRelay, bool ClosesGaps);

/// <summary>Makes one move of the traffic model on trial. It returns false if the move came to nothing.</summary>
internal sealed class TrafficMoveSet
{
    private static readonly bool[] EitherWay = [false, true];

    private readonly MoveChoice[] _choices = Choices;
    private readonly Workspace _space;
    private readonly TrafficSampler _sampler;
    private readonly TimeMoves _times;
    private readonly LayingMoves _laying;
    private readonly ExchangeMoves _exchanges;
    private readonly BurstMoves _bursts;
    private readonly Tidier _tidier;

    public TrafficMoveSet(Workspace space, TrafficFlow flow, TrafficSampler sampler, Focus focus)
    {
        _space = space;
        _sampler = sampler;
        _times = new(space, flow, _sampler);
        _laying = new(space, flow, _sampler);
        _exchanges = new(space, _sampler);
        _bursts = new(space, flow, _sampler, focus);
        _tidier = new(space, flow);
    }

    public static MoveChoice[] Choices { get; } =
    [
        .. from move in Enum.GetValues<TrafficMove>()
        from atRelay in EitherWay
        from closesGaps in EitherWay
        select new MoveChoice(move, atRelay, closesGaps),
    ];

    public bool Try(int choice)
    {
        var (move, atRelay, closesGaps) = _choices[choice];
        _space.Work.DrawMove();
        if (!Make(move, atRelay))
            return false;

        bool newestFirst = _space.Random.Coin();
        if (closesGaps && !_space.Editor.CloseGaps(newestFirst, downlinksToo: true))
            return false;
        return _tidier.Tidy();
    }

    private bool Make(TrafficMove move, bool atRelay) =>
        move switch
        {
            TrafficMove.Insert => _laying.Insert(_sampler.Window(atRelay)),
            TrafficMove.InsertPath => _laying.InsertPath(_sampler.Window(atRelay)),
            TrafficMove.Fill => _laying.Fill(_sampler.Window(atRelay)),
            TrafficMove.Reroute => _bursts.Reroute(),
            _ => MakeAtLink(move, _sampler.Link(atRelay)),
        };

    private bool MakeAtLink(TrafficMove move, int link)
    {
        if (link < 0)
            return false;

        return move switch
        {
            TrafficMove.ShiftEdge => _times.ShiftEdge(link),
            TrafficMove.Slide => _times.Slide(link),
            TrafficMove.EndWhenEmpty => _times.EndWhenEmpty(link),
            TrafficMove.SnapEdge => _times.SnapEdge(link),
            TrafficMove.Push => _times.Push(link),
            TrafficMove.Drop => _space.Editor.Remove(link),
            TrafficMove.InsertBeside => _laying.InsertBeside(link),
            TrafficMove.ChangeSender => _laying.ChangeSender(link),
            TrafficMove.ChangeReceiver => _laying.ChangeReceiver(link),
            TrafficMove.Relocate => _laying.Relocate(link),
            TrafficMove.LeadOn => _laying.LeadOn(link),
            TrafficMove.SwapOrder => _exchanges.SwapOrder(link),
            TrafficMove.SwapSenders => _exchanges.SwapSenders(link),
            TrafficMove.SwitchTerminals => _exchanges.SwitchTerminals(link),
            _ => throw new UnreachableException("a move is drawn that does not exist"),
        };
    }
}
