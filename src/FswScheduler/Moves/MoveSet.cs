using System.Diagnostics;
using Fsw.Scheduler.Profiles;
using Fsw.Scheduler.Search;

namespace Fsw.Scheduler.Moves;

/// <summary>
/// Draws the random changes that the search tries. A move edits the timelines on trial, and returns false if it came
/// to nothing. One random draw more or less, anywhere, changes every later move and so the schedule's digest.
/// </summary>
internal sealed class MoveSet
{
    // A chance is drawn as a whole number out of this, which holds a third exactly.
    private const int ChanceLots = 300;

    private readonly Workspace _space;
    private readonly EdgeMoves _edges;
    private readonly PartnerMoves _partners;
    private readonly InsertionMoves _insertions;
    private readonly DownlinkMoves _downlinks;
    private readonly InterleavingMoves _interleavings;

    // Null where moves do not make up for shares.
    private readonly ShareMoves? _shares;
    private readonly int _makesUpForCutsLots;

    // Each move, as many times as its odds.
    private readonly MoveKind[] _lots;

    public MoveSet(Workspace space, Cooling cooling)
    {
        var sampler = new MoveSampler(space);
        var filler = new GapFiller(space, sampler);
        _space = space;
        _edges = new(space, sampler);
        _partners = new(space, sampler, filler);
        _insertions = new(space, sampler, filler);
        _downlinks = new(space, sampler);
        _interleavings = new(space, sampler);
        _shares = space.Profile.MakesUpForShares && space.Index.Plan.Fairness > 0 ? new(space) : null;
        _makesUpForCutsLots = (int)Math.Round(ChanceLots * cooling.Blend(space.Profile.MakesUpForCuts));
        _lots = [.. space.Profile.MoveOdds.SelectMany(entry => Enumerable.Repeat(entry.Move, entry.Odds))];
    }

    public bool TryOne()
    {
        _space.Work.DrawMove();
        var move = _lots[_space.Random.Below(_lots.Length)];
        if (!Make(move))
            return false;
        if (!_space.CloseGaps())
            return false;
        if (!MakeUpForCuts())
            return false;
        return _shares?.MakeUpForLosses() ?? true;
    }

    private bool MakeUpForCuts()
    {
        if (!_space.Editor.HasCutADownlink)
            return true;

        bool makesUp = _space.Random.Below(ChanceLots) < _makesUpForCutsLots;
        if (!makesUp)
            return true;
        return _downlinks.MakeUpForCuts();
    }

    private bool Make(MoveKind move) =>
        move switch
        {
            MoveKind.ShiftEdge => _edges.ShiftEdge(),
            MoveKind.Slide => _edges.Slide(),
            MoveKind.ChangeSender => _partners.ChangePartner(keptSide: LinkSlot.Rx),
            MoveKind.ChangeReceiver => _partners.ChangePartner(keptSide: LinkSlot.Tx),
            MoveKind.SwapSenders => _partners.SwapSenders(),
            MoveKind.SwapOrder => _partners.SwapOrder(),
            MoveKind.ShareLink => _partners.ShareLink(),
            MoveKind.Insert => _insertions.Insert(),
            MoveKind.Drop => _insertions.Drop(),
            MoveKind.FillGap => _insertions.FillGap(),
            MoveKind.MoveDownlinkTime => _downlinks.MoveTime(),
            MoveKind.AddDownlink => _downlinks.Add(),
            MoveKind.SendEarlier => _downlinks.SendEarlier(),
            MoveKind.InterruptSource => _interleavings.InterruptSource(),
            MoveKind.InterruptDownlink => _interleavings.InterruptDownlink(),
            MoveKind.AddLoad => _interleavings.AddLoad(),
            _ => throw new UnreachableException("a profile names a move that does not exist"),
        };
}
