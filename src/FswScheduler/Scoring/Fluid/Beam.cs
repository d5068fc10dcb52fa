using System.Runtime.InteropServices;
using Fsw.Scheduler.Schedules;

namespace Fsw.Scheduler.Scoring.Fluid;

internal delegate void MixWatcher(TimedLink link, Current[] mix, double fromS, double toS);

/// <summary>A link that leads down, from its lock to its end: the rate that it offers, and its mix.</summary>
internal abstract class Beam(TimedLink link, Store sender, Agenda agenda)
{
    private IReadOnlyList<RateStretch> _stretches = [];
    private int _nextStretch;

    public double RateMbps { get; private set; }

    /// <summary>It is told of each mix as that ends.</summary>
    public MixWatcher? Watcher { get; set; }

    protected Agenda Agenda => agenda;

    protected int DelayS => link.DelayS;

    protected Current[] Mix { get; private set; } = [];

    protected double MixSinceS { get; private set; }

    private (bool, int) Precedence => (this is not GroundBeam, link.Link.Tx.Index);

    /// <summary>Links to the ground come first, and then the lower terminal.</summary>
    public bool IsServedBefore(Beam other) => Precedence.CompareTo(other.Precedence) < 0;

    public void Open()
    {
        _stretches = link.Stretches();
        sender.StartSending(this);
        TakeStretch();
    }

    public void Carry(List<Current> mix)
    {
        if (!CollectionsMarshal.AsSpan(mix).SequenceEqual(Mix))
            Change([.. mix]);
    }

    /// <summary>At its end, or at the simulation's.</summary>
    public void Stop()
    {
        if (Mix.Length > 0)
            Change([]);
    }

    /// <summary>Called while <see cref="Mix"/> is still the one that ends now.</summary>
    protected abstract void OnChange(Current[] next);

    private void Change(Current[] next)
    {
        Watcher?.Invoke(link, Mix, MixSinceS, agenda.NowS);
        OnChange(next);
        Mix = next;
        MixSinceS = agenda.NowS;
    }

    private void TakeStretch()
    {
        sender.Touch();
        if (_nextStretch == _stretches.Count)
        {
            _stretches = [];
            sender.StopSending(this);
            Stop();
            return;
        }

        var stretch = _stretches[_nextStretch];
        _nextStretch++;
        RateMbps = stretch.ExpectedMbps;
        agenda.At(stretch.EndS, TakeStretch);
    }
}
