using System.Buffers;
using Fsw.Astro;
using Fsw.Scheduler.Packing;
using MessagePack;

namespace Fsw.Storage;

/// <summary>A plan that has been put in force, as it is stored.</summary>
public sealed class StoredActivation(uint planId, Instant epoch, Instant from, bool isImmediate)
{
    public uint PlanId => planId;

    /// <summary>When its second 0 is.</summary>
    public Instant Epoch => epoch;

    /// <summary>When it takes over from the one before.</summary>
    public Instant From => from;

    /// <summary>Whether it was commanded for "now".</summary>
    public bool IsImmediate { get; internal set; } = isImmediate;
}

/// <summary>The layout of a node's stored state, which the daemon writes and the ground can read.</summary>
public sealed class StateFile
{
    // The first release wrote only the first six fields, and passes over the others.
    private const int FirstReleaseFields = 6;
    private const int FieldsBeforeDemand = 8;
    private const int StateFields = 10;
    private const int ActivationFields = 3;

    private long _owner;
    private (bool IsEnabled, double LimitPercent)? _demand;

    public static SealedFile Frame { get; } = new("fsw-state", 1, "stored state");

    /// <summary>Rises with every change, to tell the newer of two copies.</summary>
    public long Generation { get; init; }

    /// <summary>The plan last loaded, or 0.</summary>
    public uint LoadedPlanId { get; init; }

    public bool SafeMode { get; init; }

    /// <summary>One bit for each terminal.</summary>
    public int InhibitedTerminals { get; init; }

    /// <summary>In the order in which they were commanded.</summary>
    public required IReadOnlyList<StoredActivation> Activations { get; init; }

    public byte AutonomyLevel { get; init; }

    /// <summary>The node that first flew a plan from this folder, or 0 if that is not known.</summary>
    public long Owner
    {
        get => _owner;
        init => _owner = value;
    }

    /// <summary>What the ground has said of links on demand, or null if they are as by default.</summary>
    public (bool IsEnabled, double LimitPercent)? Demand
    {
        get => _demand;
        init => _demand = value;
    }

    /// <exception cref="InvalidDataException">The file is of another kind, damaged or too new.</exception>
    public static StateFile Decode(byte[] file) => Frame.Read(file, Read);

    public byte[] Encode()
    {
        var content = new ArrayBufferWriter<byte>();
        var writer = new MessagePackWriter(content);
        writer.WriteArrayHeader(Demand is null ? FieldsBeforeDemand : StateFields);
        writer.Write(Generation);
        writer.Write(LoadedPlanId);
        writer.Write(SafeMode);
        writer.Write(InhibitedTerminals);
        writer.WriteArrayHeader(Activations.Count);
        foreach (var activation in Activations)
        {
            writer.WriteArrayHeader(ActivationFields);
            writer.Write(activation.PlanId);
            writer.Write(activation.Epoch.UnixMicroseconds);
            writer.Write(activation.From.UnixMicroseconds);
        }

        writer.Write(AutonomyLevel);
        writer.Write(Owner);
        writer.WriteArrayHeader(Activations.Count);
        foreach (var activation in Activations)
            writer.Write(activation.IsImmediate);
        if (Demand is var (isEnabled, limitPercent))
        {
            writer.Write(isEnabled);
            writer.Write(limitPercent);
        }

        writer.Flush();
        return Frame.Seal(content.WrittenSpan);
    }

    private static StateFile Read(ref MessagePackReader reader)
    {
        int fields = reader.ReadArrayHeader();
        var state = new StateFile
        {
            Generation = reader.ReadInt64(),
            LoadedPlanId = reader.ReadUInt32(),
            SafeMode = reader.ReadBoolean(),
            InhibitedTerminals = reader.ReadInt32(),
            Activations = ReadActivations(ref reader),
            AutonomyLevel = reader.ReadByte(),
        };
        if (fields <= FirstReleaseFields)
            return state;

        state._owner = reader.ReadInt64();
        reader.ReadArrayHeader();
        foreach (var activation in state.Activations)
            activation.IsImmediate = reader.ReadBoolean();
        if (fields > FieldsBeforeDemand)
            state._demand = (reader.ReadBoolean(), reader.ReadDouble());
        return state;
    }

    private static StoredActivation[] ReadActivations(ref MessagePackReader reader)
    {
        int count = reader.ReadArrayHeader();
        var activations = new StoredActivation[count];
        for (int at = 0; at < count; at++)
        {
            reader.ReadArrayHeader();
            uint planId = reader.ReadUInt32();
            var epoch = new Instant(reader.ReadInt64());
            var from = new Instant(reader.ReadInt64());
            activations[at] = new(planId, epoch, from, isImmediate: false);
        }

        return activations;
    }
}
