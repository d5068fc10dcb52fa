using Fsw.Astro.Pointing;
using Fsw.Scheduler.Plans;
using MessagePack;

namespace Fsw.Scheduler.Packing;

/// <summary>The items of a packed plan's lists, each as an array of its fields.</summary>
internal static class ListedItemCodec
{
    private const int OutageFields = 4;
    private const int PassFields = 6;
    private const int CarriedLinkFields = 9;
    private const int RateLimitFields = 3;

    public static void WriteOutage(ref MessagePackWriter writer, Outage outage)
    {
        writer.WriteArrayHeader(OutageFields);
        writer.Write(outage.Node);
        writer.WriteOptional(outage.Terminal);
        writer.Write(outage.StartS);
        writer.Write(outage.EndS);
    }

    public static Outage ReadOutage(ref MessagePackReader reader)
    {
        reader.ExpectFields(OutageFields, "an outage");
        return new()
        {
            Node = reader.ReadInt64(),
            Terminal = checked((int?)reader.ReadOptional()),
            StartS = reader.ReadInt32(),
            EndS = reader.ReadInt32(),
        };
    }

    public static void WritePass(ref MessagePackWriter writer, Pass pass)
    {
        var (terminal, partner, startS, endS, centreAzimuthDeg) = pass;
        writer.WriteWholes(terminal.Node, terminal.Index, partner, startS, endS, centreAzimuthDeg);
    }

    public static Pass ReadPass(ref MessagePackReader reader)
    {
        reader.ExpectFields(PassFields, "a pass");
        return new()
        {
            Terminal = reader.ReadTerminal(),
            Partner = reader.ReadInt64(),
            StartS = reader.ReadInt32(),
            EndS = reader.ReadInt32(),
            CentreAzimuthDeg = reader.ReadInt16(),
        };
    }

    public static void WriteCarriedLink(ref MessagePackWriter writer, CarriedLink carried)
    {
        var (azimuth, elevation) = DirectionCode.Encode(carried.LineOfSight);
        writer.WriteArrayHeader(CarriedLinkFields);
        LinkCodec.Write(ref writer, carried.Link);
        writer.Write(carried.AcquiredS);
        writer.Write(carried.RangeS);
        writer.Write(azimuth);
        writer.Write(elevation);
        writer.WriteNumbers(carried.TxAngles.AzimuthRad, carried.TxAngles.ElevationRad);
        writer.WriteNumbers(carried.RxAngles.AzimuthRad, carried.RxAngles.ElevationRad);
    }

    public static CarriedLink ReadCarriedLink(ref MessagePackReader reader)
    {
        reader.ExpectFields(CarriedLinkFields, "a carried link");
        var link = LinkCodec.Read(ref reader);
        double acquiredS = reader.ReadDouble();
        int rangeS = reader.ReadInt32();
        int azimuth = reader.ReadInt32();
        int elevation = reader.ReadInt32();
        return new(link, acquiredS, rangeS, DirectionCode.Decode(azimuth, elevation))
        {
            TxAngles = ReadAngles(ref reader),
            RxAngles = ReadAngles(ref reader),
        };
    }

    public static void WriteRateLimit(ref MessagePackWriter writer, RateLimit limit)
    {
        writer.WriteArrayHeader(RateLimitFields);
        writer.Write(limit.Tx);
        writer.Write(limit.Rx);
        writer.Write(limit.RateMbps);
    }

    public static RateLimit ReadRateLimit(ref MessagePackReader reader)
    {
        reader.ExpectFields(RateLimitFields, "a rate limit");
        return new()
        {
            Tx = reader.ReadInt64(),
            Rx = reader.ReadInt64(),
            RateMbps = reader.ReadDouble(),
        };
    }

    private static GimbalAngles ReadAngles(ref MessagePackReader reader)
    {
        double azimuthRad = reader.ReadDouble();
        double elevationRad = reader.ReadDouble();
        return new(azimuthRad, elevationRad);
    }
}
