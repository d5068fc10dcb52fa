using System.Buffers;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Schedules;
using MessagePack;

namespace Fsw.Daemon.Storage;

/// <summary>A packed plan with its schedule, so that a restart need not search again.</summary>
public sealed record StoredPlan(byte[] Packed, Schedule Schedule)
{
    internal static readonly SealedFile Frame = new("fsw-schedule", 1, "stored plan");

    public uint Id { get; } = PackedPlan.IdOf(Packed);

    internal static StoredPlan Decode(byte[] file) => Frame.Read(file, static (ref reader) =>
        {
            reader.ReadArrayHeader();
            byte[] packed = (reader.ReadBytes() ?? default).ToArray();
            return new StoredPlan(packed, new(PackedPlan.Unpack(packed), LinkCodec.ReadAll(ref reader)));
        });

    internal byte[] Encode()
    {
        var content = new ArrayBufferWriter<byte>();
        var writer = new MessagePackWriter(content);
        writer.WriteArrayHeader(2);
        writer.Write(Packed);
        LinkCodec.Write(ref writer, [.. Schedule.Links.Select(timed => timed.Link)]);
        writer.Flush();
        return Frame.Seal(content.WrittenSpan);
    }
}
