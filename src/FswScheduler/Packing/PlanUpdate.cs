using System.Buffers.Binary;

namespace Fsw.Scheduler.Packing;

/// <summary>A small file that turns a plan which is already on board into another.</summary>
public static class PlanUpdate
{
    private const int BoardQuality = 1;

    private static readonly SealedFile Frame = new("fsw-update", 1, "plan update");

    public static byte[] Create(ReadOnlyMemory<byte> baseFile, ReadOnlyMemory<byte> newFile)
    {
        PackedBody old = Open(baseFile, long.MaxValue),
            next = Open(newFile, long.MaxValue);
        byte[] baseId = new byte[sizeof(uint)];
        BinaryPrimitives.WriteUInt32BigEndian(baseId, old.Id);
        return Frame.Seal([
            .. baseId,
            .. (next with { Bytes = ByteDelta.Between(old.Bytes, next.Bytes) }).Write(PackedPlan.GroundQuality),
        ]);
    }

    public static bool IsUpdate(ReadOnlySpan<byte> file) => Frame.IsOfKind(file);

    /// <summary>The plan that the update applies to, and the one that it gives.</summary>
    public static (uint Base, uint Result) IdsOf(ReadOnlyMemory<byte> update) =>
        Frame.Open(update) is { Length: > sizeof(uint) } content
            ? (BinaryPrimitives.ReadUInt32BigEndian(content.Span), PackedBody.IdOf(content[sizeof(uint)..]))
            : throw new InvalidDataException("the plan update is malformed: it is empty");

    /// <summary>The id of the plan that a file, a packed plan or an update, puts on board.</summary>
    public static uint ResultIdOf(byte[] file) => IsUpdate(file) ? IdsOf(file).Result : PackedPlan.IdOf(file);

    /// <summary>Gives a packed plan, whose id shows whether it came out as the ground meant.</summary>
    public static byte[] Apply(ReadOnlyMemory<byte> baseFile, ReadOnlyMemory<byte> update, long memoryBudgetBytes)
    {
        var old = Open(baseFile, memoryBudgetBytes);
        if (IdsOf(update).Base is var wanted && wanted != old.Id)
            throw new InvalidDataException($"the update is for plan {wanted:x8}, not {old.Id:x8}");
        var delta = PackedBody.Read(Frame.Open(update)[sizeof(uint)..], memoryBudgetBytes);
        byte[] body = SealedFile.ReadFields(delta.Bytes, "plan update", (ref reader) =>
            ByteDelta.Apply(old.Bytes, ref reader, delta.Size.MostBodyBytes)
        );
        return PackedPlan.Frame.Seal((delta with { Bytes = body }).Write(BoardQuality));
    }

    private static PackedBody Open(ReadOnlyMemory<byte> file, long memoryBudgetBytes) =>
        PackedBody.Read(PackedPlan.Frame.Open(file), memoryBudgetBytes);
}
