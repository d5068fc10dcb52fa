using Fsw.Astro;
using Fsw.Astro.Pointing;
using Fsw.Scheduler.Plans;
using MessagePack;

namespace Fsw.Scheduler.Packing;

/// <summary>Reads what <see cref="PlanWriter"/> writes.</summary>
internal static class PlanReader
{
    public static Plan Read(ref MessagePackReader reader, PlanSize size)
    {
        int nodes = size.Nodes,
            listed = size.ListedItems;
        reader.ExpectFields(PlanWriter.BodyFields, "the body");
        return new()
        {
            HorizonS = size.HorizonS,
            Epoch = reader.TryReadNil() ? null : new Instant(checked(reader.ReadInt64() * 1_000_000)),
            Seed = reader.ReadUInt64(),
            BudgetSteps = reader.ReadInt64(),
            ExpectedDigest = reader.TryReadNil() ? null : (ulong)reader.ReadInt64(),
            FrozenUntilS = reader.ReadInt32(),
            CoversField = reader.ReadBoolean(),
            LightTime = reader.ReadBoolean(),
            LockedAtStart = reader.ReadBoolean(),
            Fairness = reader.ReadDouble(),
            FairnessMaxLoss = reader.ReadDouble(),
            MaxWaitS = reader.ReadDouble(),
            DeepSpaceAcquisition = ReadAcquisition(ref reader),
            NearAcquisition = ReadAcquisition(ref reader),
            Nodes = ReadList(ref reader, ref nodes, "nodes", NodeCodec.Read),
            Windows = WindowColumns.Read(ref reader, size.Windows),
            Pins = ReadList(ref reader, ref listed, "pins", LinkCodec.Read),
            Outages = ReadList(ref reader, ref listed, "outages", ReadOutage),
            Passes = ReadList(ref reader, ref listed, "passes", ReadPass),
            CarriedLinks = ReadList(ref reader, ref listed, "carried links", ReadCarried),
            StartingSchedule = ReadList(ref reader, ref listed, "scheduled links", LinkCodec.Read),
            RateLimits = ReadList(ref reader, ref listed, "rate limits", ReadRateLimit),
        };
    }

    private static T[] ReadList<T>(ref MessagePackReader reader, ref int allowed, string what, FieldReader<T> readItem)
    {
        var items = new T[reader.ReadCount(ref allowed, what)];
        for (int at = 0; at < items.Length; at++)
            items[at] = readItem(ref reader);
        return items;
    }

    private static AcquisitionSpec ReadAcquisition(ref MessagePackReader reader)
    {
        reader.ExpectFields(6, "an acquisition");
        return new(
            reader.ReadDouble(),
            reader.ReadDouble(),
            reader.ReadDouble(),
            reader.ReadDouble(),
            reader.ReadDouble(),
            reader.ReadDouble()
        );
    }

    private static RateLimit ReadRateLimit(ref MessagePackReader reader)
    {
        reader.ExpectFields(3, "a rate limit");
        return new(reader.ReadInt64(), reader.ReadInt64(), reader.ReadDouble());
    }

    private static Pass ReadPass(ref MessagePackReader reader)
    {
        reader.ExpectFields(6, "a pass");
        return new(
            new(reader.ReadInt64(), reader.ReadInt32()),
            reader.ReadInt64(),
            reader.ReadInt32(),
            reader.ReadInt32(),
            reader.ReadInt16()
        );
    }

    private static Outage ReadOutage(ref MessagePackReader reader)
    {
        reader.ExpectFields(4, "an outage");
        return new(
            reader.ReadInt64(),
            reader.TryReadNil() ? null : reader.ReadInt32(),
            reader.ReadInt32(),
            reader.ReadInt32()
        );
    }

    private static CarriedLink ReadCarried(ref MessagePackReader reader)
    {
        reader.ExpectFields(9, "a carried link");
        return new(
            LinkCodec.Read(ref reader),
            reader.ReadDouble(),
            reader.ReadInt32(),
            DirectionCode.Decode(reader.ReadInt32(), reader.ReadInt32())
        )
        {
            TxAngles = new(reader.ReadDouble(), reader.ReadDouble()),
            RxAngles = new(reader.ReadDouble(), reader.ReadDouble()),
        };
    }
}
