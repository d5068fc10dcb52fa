using System.Buffers;
using Fsw.Astro;
using Fsw.Scheduler.Packing;
using Fsw.Ttc.Dictionary;
using MessagePack;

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

    internal static readonly SealedFile Frame = new("fsw-state", 1, "stored state");

    // The first release wrote only the first six fields, and passes over the others.
    private const int FirstReleaseFields = 6;
    private const int StateFields = 8;
    private const int ActivationFields = 3;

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

    internal Activation? LastActivation => Activations.Count > 0 ? Activations[^1] : null;

    public bool IsInhibited(int terminal) => (InhibitedTerminals & BitOf(terminal)) != 0;

    internal static FlightState Decode(byte[] file) => Frame.Read(file, ReadState);

    internal FlightState WithInhibit(int terminal, bool isInhibited)
    {
        int others = InhibitedTerminals & ~BitOf(terminal);
        return this with { InhibitedTerminals = isInhibited ? others | BitOf(terminal) : others };
    }

    internal byte[] Encode()
    {
        Invariant.Check(Enum.IsDefined(Autonomy), "a state has an autonomy level that would not be read back");
        var content = new ArrayBufferWriter<byte>();
        var writer = new MessagePackWriter(content);
        writer.WriteArrayHeader(StateFields);
        writer.Write(Generation);
        writer.Write(LoadedPlanId);
        writer.Write(SafeMode);
        writer.Write(InhibitedTerminals);
        writer.WriteArrayHeader(Activations.Count);
        foreach (var activation in Activations)
        {
            var (planId, epoch, from) = activation.AsStored ?? activation;
            writer.WriteArrayHeader(ActivationFields);
            writer.Write(planId);
            writer.Write(epoch.UnixMicroseconds);
            writer.Write(from.UnixMicroseconds);
        }

        writer.Write((byte)Autonomy);
        writer.Write(Owner);
        writer.WriteArrayHeader(Activations.Count);
        foreach (var activation in Activations)
            writer.Write(activation.IsImmediate);
        writer.Flush();
        return Frame.Seal(content.WrittenSpan);
    }

    private static int BitOf(int terminal) => 1 << terminal;

    private static FlightState ReadState(ref MessagePackReader reader)
    {
        int fields = reader.ReadArrayHeader();
        var state = new FlightState
        {
            Generation = reader.ReadInt64(),
            LoadedPlanId = reader.ReadUInt32(),
            SafeMode = reader.ReadBoolean(),
            InhibitedTerminals = reader.ReadInt32(),
            Activations = ReadActivations(ref reader),
            Autonomy = ReadAutonomy(ref reader),
        };
        return fields > FirstReleaseFields ? ReadLaterFields(ref reader, state) : state;
    }

    private static FlightState ReadLaterFields(ref MessagePackReader reader, FlightState state)
    {
        long owner = reader.ReadInt64();
        reader.ReadArrayHeader();
        List<Activation> activations = [];
        foreach (var activation in state.Activations)
            activations.Add(activation with { IsImmediate = reader.ReadBoolean() });
        return state with { Owner = owner, Activations = activations };
    }

    private static Activation[] ReadActivations(ref MessagePackReader reader)
    {
        int count = reader.ReadArrayHeader();
        var activations = new Activation[count];
        for (int at = 0; at < count; at++)
        {
            reader.ReadArrayHeader();
            uint planId = reader.ReadUInt32();
            var epoch = new Instant(reader.ReadInt64());
            var from = new Instant(reader.ReadInt64());
            activations[at] = new Activation(planId, epoch, from);
        }

        return activations;
    }

    private static AutonomyLevel ReadAutonomy(ref MessagePackReader reader)
    {
        byte level = reader.ReadByte();
        return (AutonomyLevel)Math.Min(level, (byte)AutonomyLevel.Full);
    }
}
