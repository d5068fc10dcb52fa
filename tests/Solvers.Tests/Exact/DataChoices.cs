using Fsw.Scheduler.Plans;
using Fsw.Solvers.Programs;

namespace Fsw.Solvers.Tests.Exact;

/// <summary>
/// The exact solver's data: the Mbit of bulk data and of each burst that each window carries in each second, and that
/// each spacecraft holds after it. The objective is the value, in Mbit.
/// </summary>
internal sealed class DataChoices
{
    private readonly PlanIndex _index;
    private readonly Plan _plan;
    private readonly LinearProgram _program;
    private readonly Dictionary<(long Node, int TimeS, int Kind), Term> _held = [];

    public DataChoices(PlanIndex index, LinearProgram program, LinkChoices links)
    {
        _index = index;
        _plan = index.Plan;
        _program = program;
        Beams = [.. links.Locked.Select(locked => AddBeam(locked.Key.Window, locked.Key.TimeS, [.. locked]))];
        foreach (var node in _plan.Nodes.Where(node => node.Role != NodeRole.Ground))
        {
            if (!_plan.HasEndlessData(node))
                AddBulkStore(node);
            foreach (int kind in KindsAt(node).SkipLast(1))
                AddBurstStore(node, kind);
        }

        foreach (var (kind, burst) in _plan.Bursts.Index())
            AddReward(kind, burst);
    }

    public IReadOnlyList<Beam> Beams { get; }

    /// <summary>The kinds of data that a node can have, in the order in which it sends them: bulk last.</summary>
    public IEnumerable<int> KindsAt(Node node) =>
        _plan
            .Bursts.Index()
            .Where(each => node.Role == NodeRole.Relay || each.Item.Parts.Single().Node == node.Id)
            .OrderBy(each => each.Item.DueS)
            .Select(each => each.Index)
            .Append(Beam.Bulk);

    /// <summary>What a node holds of one kind after a second, or null if that is endless.</summary>
    public Term? Held(Node node, int timeS, int kind) =>
        _held.TryGetValue((node.Id, timeS, kind), out var held) ? held : null;

    private double MbitOf(int kind) => _plan.Bursts[kind].Gbit * Burst.MbitPerGbit;

    private Beam AddBeam(Window window, int timeS, Term[] locked)
    {
        int arrivalS = timeS + Math.Max(1, _plan.ShiftS(window));
        var sender = _index.SenderOf(window);
        var beam = new Beam(sender, _index.ReceiverOf(window), timeS, arrivalS, _index.ExpectedMbps(window), locked);
        foreach (int kind in KindsAt(sender))
        {
            Term mbit = new(_program.AddVariable(0, double.PositiveInfinity, objective: beam.Delivers ? 1 : 0), 1);
            beam.Mbit[kind] = mbit;

            // This follows from the rest once the choices are whole, and shortens the proof.
            if (kind != Beam.Bulk && MbitOf(kind) < beam.RateMbps)
                _program.RequireAtMost(0, [mbit, .. locked.Times(-MbitOf(kind))]);
        }

        _program.RequireAtMost(0, [.. beam.Mbit.Values, .. locked.Times(-beam.RateMbps)]);
        return beam;
    }

    private void AddBulkStore(Node node)
    {
        var supply = new Supply(_plan, node);
        double sizeMbit = node.BufferTbit * Plan.MbitPerTbit;
        Term[] before = [];
        for (int timeS = 0; timeS < _plan.HorizonS; timeS++)
        {
            double madeMbit = supply.Within(timeS, timeS + 1).BulkMbit;
            var arrived = Beams.Where(beam => beam.Receiver == node && beam.ArrivalS <= timeS);
            double maxReceivedMbit = arrived.Sum(beam => beam.Sender.Terminals * beam.RateMbps);
            double maxGainedMbit = supply.Within(0, timeS + 1).BulkMbit + maxReceivedMbit;
            var (after, balance) = AddSecond(node, timeS, Beam.Bulk, before, Math.Min(sizeMbit, maxGainedMbit));
            Term[] lost = maxGainedMbit > sizeMbit ? [AddLoss(node, timeS, madeMbit, after)] : [];
            _program.RequireExactly(madeMbit, [.. balance, .. lost]);
            before = [after];
        }
    }

    /// <summary>A store loses data only while it is full. It drains after that only if a burst came first.</summary>
    private Term AddLoss(Node node, int timeS, double madeMbit, Term after)
    {
        Term lost = new(_program.AddVariable(0, madeMbit), 1);
        Term IsFull(IEnumerable<Term> mbit)
        {
            Term isFull = new(_program.AddVariable(0, 1, isInteger: true), 1);
            _program.RequireAtMost(0, [isFull.Times(node.BufferTbit * Plan.MbitPerTbit), .. mbit.Times(-1)]);
            return isFull;
        }

        Beam[] beams = [.. SentBy(node, timeS)];
        int[] bursts = [.. KindsAt(node).SkipLast(1)];
        Term[] burstsS = [.. beams.SelectMany(beam => beam.MbitOf(bursts).Times(1 / beam.RateMbps))];
        _program.RequireAtMost(0, [lost, .. burstsS.Append(IsFull([after])).Times(-madeMbit)]);
        if (burstsS.Length > 0)
        {
            var wasFull = IsFull([after, .. beams.Select(beam => beam.Mbit[Beam.Bulk])]);
            _program.RequireAtMost(0, [lost, wasFull.Times(-madeMbit)]);
        }

        return lost;
    }

    private void AddBurstStore(Node node, int kind)
    {
        var part = _plan.Bursts[kind].Parts.Single();
        Term[] before = [];
        for (int timeS = 0; timeS < _plan.HorizonS; timeS++)
        {
            if (part.Node == node.Id && part.AtS == timeS)
                before = [.. before, new(_program.AddVariable(MbitOf(kind), MbitOf(kind)), 1)];
            var (after, balance) = AddSecond(node, timeS, kind, before, MbitOf(kind));
            _program.RequireExactly(0, balance);
            before = [after];
        }
    }

    /// <summary>Gives what a store holds after a second, and terms that sum to the new data that it keeps.</summary>
    private (Term After, Term[] Balance) AddSecond(Node node, int timeS, int kind, Term[] before, double maxHeldMbit)
    {
        Term after = new(_program.AddVariable(0, maxHeldMbit), 1);
        _held[(node.Id, timeS, kind)] = after;
        double pricePerS = _plan.WaitPricePerH / TimeSpan.SecondsPerHour;
        _program.AddToObjective(before.Append(after).Times(-pricePerS / 2));

        var sent = SentBy(node, timeS).SelectMany(beam => beam.MbitOf([kind]));
        var arriving = Beams.Where(beam => beam.Receiver == node && beam.ArrivalS == timeS);
        var received = arriving.SelectMany(beam => beam.MbitOf([kind]));
        return (after, [after, .. sent, .. before.Times(-1), .. received.Times(-1)]);
    }

    private void AddReward(int kind, Burst burst)
    {
        Term isOnTime = new(_program.AddVariable(0, 1, burst.Weight * MbitOf(kind), isInteger: true), 1);
        var inTime = Beams.Where(beam => beam.Delivers && beam.ArrivalS <= burst.DueS);
        var delivered = inTime.SelectMany(beam => beam.MbitOf([kind]));
        _program.RequireAtMost(0, [isOnTime.Times(MbitOf(kind)), .. delivered.Times(-1)]);
    }

    private IEnumerable<Beam> SentBy(Node node, int timeS) =>
        Beams.Where(beam => beam.Sender == node && beam.TimeS == timeS);
}
