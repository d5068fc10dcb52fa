using System.Buffers;
using Fsw.Astro;
using Fsw.Scheduler.Packing;
using Fsw.Ttc.Dictionary;
using MessagePack;

namespace Fsw.Daemon.Storage;

/// <summary>A plan that has been put in force.</summary>
/// <param name="Epoch">When its second 0 is.</param>
/// <param name="From">When it takes over from the one before.</param>
public sealed record Activation(uint PlanId, Instant Epoch, Instant From);

/// <summary>What the node must remember through a restart, beside its plans.</summary>
public sealed record FlightState
{
    internal static readonly SealedFile Frame = new("fsw-state", 1, "stored state");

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

    public IEnumerable<uint> PlanIds =>
        Activations.Select(activation => activation.PlanId).Append(LoadedPlanId).Where(id => id != 0).Distinct();

    public bool IsInhibited(int terminal) => (InhibitedTerminals & (1 << terminal)) != 0;

    internal static FlightState Decode(byte[] file) => Frame.Read(file, static (ref reader) =>
        {
            reader.ReadArrayHeader();
            var state = new FlightState
            {
                Generation = reader.ReadInt64(),
                LoadedPlanId = reader.ReadUInt32(),
                SafeMode = reader.ReadBoolean(),
                InhibitedTerminals = reader.ReadInt32(),
            };
            var activations = new Activation[reader.ReadArrayHeader()];
            for (int at = 0; at < activations.Length; at++)
            {
                reader.ReadArrayHeader();
                activations[at] = new(reader.ReadUInt32(), new(reader.ReadInt64()), new(reader.ReadInt64()));
            }

            return state with
            {
                Activations = activations,
                Autonomy = (AutonomyLevel)Math.Min(reader.ReadByte(), (byte)AutonomyLevel.Full),
            };
        });

    internal byte[] Encode()
    {
        var content = new ArrayBufferWriter<byte>();
        var writer = new MessagePackWriter(content);
        writer.WriteArrayHeader(6);
        writer.Write(Generation);
        writer.Write(LoadedPlanId);
        writer.Write(SafeMode);
        writer.Write(InhibitedTerminals);
        writer.WriteArrayHeader(Activations.Count);
        foreach (var (planId, epoch, from) in Activations)
        {
            writer.WriteArrayHeader(3);
            writer.Write(planId);
            writer.Write(epoch.UnixMicroseconds);
            writer.Write(from.UnixMicroseconds);
        }

        writer.Write((byte)Autonomy);
        writer.Flush();
        return Frame.Seal(content.WrittenSpan);
    }
}
