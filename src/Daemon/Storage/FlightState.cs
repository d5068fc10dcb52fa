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

    private const int StateFields = 6;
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
        foreach (var (planId, epoch, from) in Activations)
        {
            writer.WriteArrayHeader(ActivationFields);
            writer.Write(planId);
            writer.Write(epoch.UnixMicroseconds);
            writer.Write(from.UnixMicroseconds);
        }

        writer.Write((byte)Autonomy);
        writer.Flush();
        return Frame.Seal(content.WrittenSpan);
    }

    private static int BitOf(int terminal) => 1 << terminal;

    private static FlightState ReadState(ref MessagePackReader reader)
    {
        reader.ReadArrayHeader();
        return new FlightState
        {
            Generation = reader.ReadInt64(),
            LoadedPlanId = reader.ReadUInt32(),
            SafeMode = reader.ReadBoolean(),
            InhibitedTerminals = reader.ReadInt32(),
            Activations = ReadActivations(ref reader),
            Autonomy = ReadAutonomy(ref reader),
        };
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
