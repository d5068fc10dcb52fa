using System.Buffers.Binary;

namespace Fsw.Scheduler.Packing;

/// <summary>
/// A small file that turns a plan which is already on board into another. Its version is the format of the plan that it
/// gives, so a daemon that could not read that plan refuses the update by name.
/// </summary>
public static class PlanUpdate
{
    private const string Description = "plan update";
    private const int BaseIdBytes = sizeof(uint);

    // Brotli's quality for a plan that is only stored, where time and memory cost more than bytes.
    private const int BoardQuality = 1;

    private static readonly SealedFile Frame = new("fsw-update", PlanFormat.Newest, Description)
    {
        OldestVersion = PlanFormat.Oldest,
    };

    public static byte[] Create(ReadOnlyMemory<byte> baseFile, ReadOnlyMemory<byte> newFile)
    {
        var old = PackedPlan.Open(baseFile, long.MaxValue);
        var next = PackedPlan.Open(newFile, long.MaxValue);
        var delta = next with { Bytes = ByteDelta.Between(old.Bytes, next.Bytes) };

        byte[] baseId = new byte[BaseIdBytes];
        BinaryPrimitives.WriteUInt32BigEndian(baseId, old.Id);
        return Frame.Seal([.. baseId, .. delta.Write(PackedPlan.GroundQuality)], (uint)next.Format);
    }

    public static bool IsUpdate(ReadOnlySpan<byte> file) => Frame.IsOfKind(file);

    /// <summary>The plan that the update applies to, and the one that it gives.</summary>
    public static (uint Base, uint Result) IdsOf(ReadOnlyMemory<byte> update)
    {
        var (baseId, format, delta) = Open(update);
        return (baseId, PackedBody.IdOf(delta, format));
    }

    /// <summary>The format and the counts of the plan that the update gives.</summary>
    public static (int Format, PlanSize Size) HeaderOf(ReadOnlyMemory<byte> update)
    {
        var (_, format, delta) = Open(update);
        return (format, PackedBody.Read(delta, format, long.MaxValue).Size);
    }

    /// <summary>The id of the plan that a file, a packed plan or an update, puts on board.</summary>
    public static uint ResultIdOf(byte[] file) => IsUpdate(file) ? IdsOf(file).Result : PackedPlan.IdOf(file);

    /// <summary>Gives a packed plan, whose id shows whether it came out as the ground meant.</summary>
    public static byte[] Apply(ReadOnlyMemory<byte> baseFile, ReadOnlyMemory<byte> update, long memoryBudgetBytes)
    {
        var old = PackedPlan.Open(baseFile, memoryBudgetBytes);
        var (baseId, format, content) = Open(update);
        if (baseId != old.Id)
            throw new InvalidDataException($"the update is for plan {baseId:x8}, not {old.Id:x8}");

        var delta = PackedBody.Read(content, format, memoryBudgetBytes);
        byte[] body = SealedFile.ReadFields(delta.Bytes, Description, (ref reader) =>
            ByteDelta.Apply(old.Bytes, ref reader, delta.Size.MaxBodyBytes)
        );
        return PackedPlan.Seal(delta with { Bytes = body }, BoardQuality);
    }

    private static (uint BaseId, int Format, ReadOnlyMemory<byte> Delta) Open(ReadOnlyMemory<byte> update)
    {
        var content = Frame.Open(update, out uint format);
        if (content.Length <= BaseIdBytes)
            throw new InvalidDataException("the plan update is malformed: it is empty");
        return (BinaryPrimitives.ReadUInt32BigEndian(content.Span), (int)format, content[BaseIdBytes..]);
    }
}
