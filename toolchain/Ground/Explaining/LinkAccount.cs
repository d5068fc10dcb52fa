using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;

namespace Fsw.Ground.Explaining;

/// <summary>What one link of a schedule does with its time, and what it is worth.</summary>
/// <param name="SlewS">The part of its own time that goes in waiting for a slew or a beacon.</param>
/// <param name="CarriedTbit">Data for the ground, bursts included.</param>
/// <param name="UpwardTbit">Upward data, either way along it.</param>
/// <param name="LossTbit">How far the schedule's value falls without it, if nothing takes its place.</param>
public sealed record LinkAccount(
    Link Link,
    double SlewS,
    double SearchS,
    double DataS,
    double CarriedTbit,
    double UpwardTbit,
    double LossTbit
)
{
    /// <summary>Those that it carries a part of, counted from 1.</summary>
    public IReadOnlyList<int> Bursts { get; init; } = [];

    internal static Explanation Explain(Situation situation, TimedLink timed)
    {
        var link = timed.Link;
        var sendings = situation
            .Trace.Sendings.Where(sending => sending.Link == link)
            .ToLookup(sending => sending.Burst?.To is not null);
        Burst[] bursts =
        [
            .. sendings.SelectMany(way => way).Select(sending => sending.Burst).OfType<Burst>().Distinct(),
        ];
        var without = new WhatIf(situation, situation.Schedule.Cut(link));
        double searchStartS = Math.Clamp(timed.SearchStartS, link.StartS, timed.DataStartS);
        var account = new LinkAccount(
            link,
            SlewS: searchStartS - link.StartS,
            SearchS: timed.DataStartS - searchStartS,
            timed.EffectiveS,
            CarriedTbit: sendings[false].Sum(sending => sending.Mbit) / Plan.MbitPerTbit,
            UpwardTbit: sendings[true].Sum(sending => sending.Mbit) / Plan.MbitPerTbit,
            LossTbit: 0 - without.GainTbit
        )
        {
            Bursts = [.. bursts.Select(situation.Bursts.NumberOf).Order()],
        };

        var words = situation.Words;
        string load = account.Load(timed) + (bursts.Length > 0 ? $", with {situation.Bursts.List(bursts)}." : ".");
        string span = words.Span(link.StartS, link.EndS);
        return new($"{words.Subject(link.Tx.Node)} has a link to {words.Node(link.Rx.Node)}, {span}.")
        {
            Links = [link],
            Account = account,
            Notes = [account.Reason(situation, without), account.Timing(words, timed), load, account.Loss(without)],
        };
    }

    private string Reason(Situation situation, WhatIf without)
    {
        if (situation.IsPinned(Link))
            return "It is pinned.";
        if (Link.StartS < situation.Plan.FrozenUntilS)
            return "It starts in the part of the schedule that is frozen.";
        if (situation.Plan.CarriedLinks.Any(carried => carried.Link.RunsInto(Link)))
            return "It goes on from the plan before.";
        if (without.MadeLate.Any())
            return "It is there to bring urgent data on time.";
        if (LossTbit > 0)
            return "It is there for the data that it carries.";
        return without.Worsened.FirstOrDefault() is { } shortfall
            ? $"It is there to meet {shortfall.Constraint}."
            : "It adds nothing to the schedule's value.";
    }

    private string Timing(Wording words, TimedLink timed)
    {
        string slew = SlewS > 0 ? $"waits {Wording.Duration(SlewS)} for its terminals to turn, " : "";
        string search = SearchS > 0 ? $"searches for {Wording.Duration(SearchS)}" : "needs no search";
        string data =
            DataS > 0
                ? $"has lock for {Wording.Duration(DataS)}, from {words.Time(timed.DataStartS)}"
                : "never has lock";
        string light = timed.ShiftS > 0 ? $" The receiver holds it {Wording.Duration(timed.ShiftS)} later." : "";
        return $"It {slew}{search}, and {data}.{light}";
    }

    private string Load(TimedLink timed)
    {
        string room = $"the {Wording.Volume(DataS * timed.RateMbps)} that {timed.RateMbps:0.###} Mbit/s allow";
        if (!timed.LeadsDown)
            return $"It carries up {Wording.Tbit(UpwardTbit)} of {room}";

        string upward = UpwardTbit > 0 ? $", and {Wording.Tbit(UpwardTbit)} of upward data" : "";
        return $"It carries {Wording.Tbit(CarriedTbit)} of {room}{upward}";
    }

    private string Loss(WhatIf without)
    {
        string price =
            LossTbit == 0 ? "cost nothing" : $"{(LossTbit > 0 ? "cost" : "gain")} {Wording.Tbit(Math.Abs(LossTbit))}";
        return $"Losing it would {price} if nothing took its place{without.SideEffects}.";
    }
}
