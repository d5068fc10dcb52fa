using Fsw.Astro;
using Fsw.Scheduler.Packing;
using Fsw.Storage;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Storage;

/// <summary>A plan that has been put in force.</summary>
/// <param name="Epoch">When its second 0 is.</param>
/// <param name="From">When it takes over from the one before.</param>
public sealed record Activation(uint PlanId, Instant Epoch, Instant From)
{
    /// <summary>What repairs and peers' messages name it by: the plan, and its start in Unix seconds.</summary>
    internal (uint Id, long EpochS) PlanKey => (PlanId, Epoch.UnixSeconds);

    /// <summary>Whether it was commanded for "now", so that its start is only a reading of the board's clock.</summary>
    internal bool IsImmediate { get; init; }

    /// <summary>While it is flown from an earlier time than the stored one, the activation as it is stored.</summary>
    internal Activation? AsStored { get; init; }

    /// <summary>Compares what is flown, and not how that came about.</summary>
    public bool Equals(Activation? other) =>
        other is not null && PlanId == other.PlanId && Epoch == other.Epoch && From == other.From;

    public override int GetHashCode() => HashCode.Combine(PlanId, Epoch, From);
}

/// <summary>What the node must remember through a restart, beside its plans.</summary>
/// <remarks>
/// Invariants:
/// <list type="bullet">
/// <item>A state is never edited. A change is a copy, which <see cref="StateStore"/> gives the next generation.</item>
/// <item>The autonomy is a known level, so a state is read back just as it was written.</item>
/// </list>
/// </remarks>
public sealed record FlightState
{
    internal const uint NoPlan = 0;

    internal static SealedFile Frame => StateFile.Frame;

    /// <summary>Rises with every change, to tell the newer of two copies.</summary>
    public long Generation { get; init; }

    /// <summary>In the order in which they were commanded.</summary>
    public IReadOnlyList<Activation> Activations { get; init; } = [];

    /// <summary>The plan last loaded, or 0.</summary>
    public uint LoadedPlanId { get; init; }

    public bool SafeMode { get; init; }

    /// <summary>One bit for each terminal.</summary>
    public int InhibitedTerminals { get; init; }

    public AutonomyLevel Autonomy { get; init; } = AutonomyLevel.Full;

    /// <summary>The plans that it names, each once.</summary>
    public IEnumerable<uint> PlanIds
    {
        get
        {
            var activated = Activations.Select(activation => activation.PlanId);
            return activated.Append(LoadedPlanId).Where(id => id != NoPlan).Distinct();
        }
    }

    /// <summary>The node that first flew a plan from this folder, or 0 if that is not known.</summary>
    internal long Owner { get; init; }

    internal DemandPolicy Demand { get; init; } = DemandPolicy.Default;

    internal Activation? LastActivation => Activations.Count > 0 ? Activations[^1] : null;

    public bool IsInhibited(int terminal) => (InhibitedTerminals & BitOf(terminal)) != 0;

    internal static FlightState Decode(byte[] file)
    {
        var stored = StateFile.Decode(file);
        return new()
        {
            Generation = stored.Generation,
            LoadedPlanId = stored.LoadedPlanId,
            SafeMode = stored.SafeMode,
            InhibitedTerminals = stored.InhibitedTerminals,
            Activations = [.. stored.Activations.Select(ActivationOf)],
            Autonomy = (AutonomyLevel)Math.Min(stored.AutonomyLevel, (byte)AutonomyLevel.Full),
            Owner = stored.Owner,
            Demand = stored.Demand is var (isEnabled, limitPercent)
                ? new(isEnabled, limitPercent)
                : DemandPolicy.Default,
        };
    }

    internal FlightState WithInhibit(int terminal, bool isInhibited)
    {
        int others = InhibitedTerminals & ~BitOf(terminal);
        return this with { InhibitedTerminals = isInhibited ? others | BitOf(terminal) : others };
    }

    internal byte[] Encode()
    {
        Invariant.Check(Enum.IsDefined(Autonomy), "a state has an autonomy level that would not be read back");
        var stored = new StateFile
        {
            Generation = Generation,
            LoadedPlanId = LoadedPlanId,
            SafeMode = SafeMode,
            InhibitedTerminals = InhibitedTerminals,
            Activations = [.. Activations.Select(StoredFormOf)],
            AutonomyLevel = (byte)Autonomy,
            Owner = Owner,
            Demand = Demand == DemandPolicy.Default ? null : (Demand.IsEnabled, Demand.LimitPercent),
        };
        return stored.Encode();
    }

    private static int BitOf(int terminal) => 1 << terminal;

    private static Activation ActivationOf(StoredActivation stored) =>
        new(stored.PlanId, stored.Epoch, stored.From) { IsImmediate = stored.IsImmediate };

    private static StoredActivation StoredFormOf(Activation activation)
    {
        var (planId, epoch, from) = activation.AsStored ?? activation;
        return new(planId, epoch, from, activation.IsImmediate);
    }
}
