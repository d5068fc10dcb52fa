using Fsw.Scheduler.Plans;
using Fsw.Solvers.Programs;

namespace Fsw.Solvers.Bounds.Staged;

/// <summary>
/// Adds one channel's variables, piece by piece in time order. Where acquisition is charged, no more links send than
/// have been acquired since their windows opened. The program may acquire part of a link, for that part of the time.
/// </summary>
internal sealed class ChannelRows
{
    private readonly ScaledProgram _program;
    private readonly Channel _channel;
    private readonly bool _charges;

    // How many links have been acquired by the end of each piece, since the last time at which none could be held.
    private readonly List<(int EndS, Term Links)> _acquired = [];

    // How many of those pieces lie before every link that can now be held.
    private int _expiredCount;

    public ChannelRows(ScaledProgram program, Channel channel, bool chargesAcquisition)
    {
        _program = program;
        _channel = channel;
        _charges = chargesAcquisition && channel.AcquisitionS > 0;
        if (!_charges || !channel.MayStartLocked)
            return;

        // They count as acquired in the first second, so only for windows that are open at 0.
        Term lockedAtStart = new(program.Linear.AddVariable(0, channel.MaxLinks), 1);
        _acquired.Add((EndS: 1, lockedAtStart));
        LockedAtStart = lockedAtStart;
    }

    /// <summary>How many of its links need no acquisition.</summary>
    public Term? LockedAtStart { get; }

    public Transfer Add(Piece piece)
    {
        double rate = piece.RateMbps / _program.UnitMbps;
        double maxTime = rate > 0 ? _program.Time((double)piece.LengthS * _channel.MaxLinks) : 0;
        double delivered = _channel.Receiver.Role == NodeRole.Ground ? rate : 0;
        Term sendingTime = new(_program.Linear.AddVariable(0, maxTime, objective: delivered), 1);
        var volume = sendingTime with { Coefficient = rate };
        if (!_charges)
            return new(piece, volume, [sendingTime]);

        Expire(piece.SinceS);
        Term[] earlier = AcquiredBefore();
        Term[] fresh = AcquireIn(piece);
        if (rate > 0)
        {
            // A link that is acquired within the piece has only the rest of it for data.
            double restS = Math.Max(0, piece.LengthS - _channel.AcquisitionS);
            var ofEarlier = earlier.Times(-_program.Time(piece.LengthS));
            _program.Linear.RequireAtMost(0, [sendingTime, .. ofEarlier, .. fresh.Times(-_program.Time(restS))]);
        }

        return new(piece, volume, [sendingTime, .. fresh.Times(_program.Time(_channel.AcquisitionS))]);
    }

    private void Expire(int sinceS)
    {
        while (_expiredCount < _acquired.Count && _acquired[_expiredCount].EndS <= sinceS)
            _expiredCount++;
        if (_expiredCount < _acquired.Count)
            return;

        _acquired.Clear();
        _expiredCount = 0;
    }

    private Term[] AcquiredBefore()
    {
        if (_acquired.Count == 0)
            return [];
        if (_expiredCount == 0)
            return [_acquired[^1].Links];
        return [_acquired[^1].Links, _acquired[_expiredCount - 1].Links.Negated()];
    }

    private Term[] AcquireIn(Piece piece)
    {
        Term total = new(_program.Linear.AddVariable(0, double.PositiveInfinity), 1);
        Term[] fresh = _acquired.Count == 0 ? [total] : [total, _acquired[^1].Links.Negated()];
        if (_acquired.Count > 0)
            _program.Linear.RequireAtMost(0, fresh.Times(-1));
        _acquired.Add((piece.EndS, total));
        return fresh;
    }
}
