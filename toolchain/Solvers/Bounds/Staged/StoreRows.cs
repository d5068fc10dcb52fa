using Fsw.Scheduler.Plans;
using Fsw.Solvers.Programs;

namespace Fsw.Solvers.Bounds.Staged;

/// <summary>
/// Follows what a spacecraft holds from stage to stage, bursts included, and charges the least that it can have waited.
/// </summary>
internal sealed class StoreRows(ScaledProgram program, Plan plan, Supply supply, double heldAtStartMbit)
{
    private readonly double _sizeMbit =
        supply.Node.Role == NodeRole.Source ? supply.Node.BufferTbit * Plan.MbitPerTbit : double.PositiveInfinity;

    // The bulk data that it would hold with no link at all, and the bursts that have appeared at it.
    private double _unservedMbit;
    private double _burstsMbit;

    /// <summary>What a unit of volume costs to hold for a unit of time.</summary>
    private double WaitPrice => plan.WaitPricePerH * program.UnitS / TimeSpan.SecondsPerHour;

    public void Add(IEnumerable<NodeStage> stages)
    {
        _unservedMbit = heldAtStartMbit;
        double atStart = program.Volume(heldAtStartMbit);
        Term held = new(program.Linear.AddVariable(atStart, atStart), 1);
        foreach (var stage in stages)
            held = Add(stage, held);
    }

    /// <summary>Gives what it holds after the stage.</summary>
    private Term Add(NodeStage stage, Term before)
    {
        var gain = supply.Within(stage.StartS, stage.EndS);
        _burstsMbit += gain.BurstsMbit;

        // Links only make room, so no schedule loses more than the empty one.
        double roomMbit = Math.Max(0, _sizeMbit - _unservedMbit);
        double maxLostMbit = Math.Max(0, gain.BulkMbit - roomMbit);
        _unservedMbit += gain.BulkMbit - maxLostMbit;

        double maxHeldMbit = Math.Max(_sizeMbit, heldAtStartMbit) + _burstsMbit;
        Term after = new(program.Linear.AddVariable(0, program.Volume(maxHeldMbit)), 1);
        Term[] sent = [.. stage.Sent.Select(transfer => transfer.Volume)];
        Term[] lost = maxLostMbit > 0 ? [Lose(maxLostMbit, [after, .. sent])] : [];
        var received = stage.Received.Select(transfer => transfer.Volume);
        double gained = program.Volume(gain.BulkMbit + gain.BurstsMbit);
        program.Linear.RequireExactly(gained, [after, before.Negated(), .. sent, .. lost, .. received.Times(-1)]);

        if (plan.WaitPricePerH > 0 && stage.StartS < plan.HorizonS)
            ChargeWaiting(stage, before, lost, gain);
        return after;
    }

    /// <param name="seen">What is sent in the stage or left after it. If any is lost, that fills the store.</param>
    private Term Lose(double maxLostMbit, Term[] seen)
    {
        Term lost = new(program.Linear.AddVariable(0, program.Volume(maxLostMbit)), 1);
        if (maxLostMbit < _sizeMbit)
            program.Linear.RequireAtMost(0, [lost, .. seen.Times(-maxLostMbit / _sizeMbit)]);
        return lost;
    }

    /// <summary>Data is taken to leave as early in its piece as it could, and to arrive as late.</summary>
    private void ChargeWaiting(NodeStage stage, Term before, Term[] lost, Gain gain)
    {
        int endS = Math.Min(stage.EndS, plan.HorizonS);
        double TimeLeft(int fromS) => program.Time(Math.Max(0, endS - fromS));

        Term waited = new(program.Linear.AddVariable(0, double.PositiveInfinity, objective: -WaitPrice), 1);
        List<Term> excess = [waited.Negated(), before.Times(TimeLeft(stage.StartS))];
        foreach (var (piece, volume, _) in stage.Sent)
            excess.Add(volume.Times(-TimeLeft(piece.StartS)));
        foreach (var (piece, volume, _) in stage.Received)
        {
            excess.Add(volume.Times(TimeLeft(piece.EndS + piece.ShiftS)));

            // Data that is booked here may still be in flight, which is free.
            int earlyS = Math.Max(1, piece.Channel.MaxShiftS) - piece.ShiftS;
            program.Linear.AddToObjective([volume.Times(WaitPrice * program.Time(earlyS))]);
        }

        double gainWaited = program.Time(program.Volume(gain.WaitedMbitS));
        program.Linear.RequireAtMost(-gainWaited, [.. excess, .. lost.Times(-TimeLeft(stage.StartS))]);

        // Only new data is ever lost, so the rest waits at least as long as if there were none.
        if (lost.Length > 0)
            program.Linear.RequireAtMost(0, excess);
    }
}
