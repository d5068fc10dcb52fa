using System.Buffers;
using Fsw.Astro.Pointing;
using Fsw.Scheduler.Plans;
using MessagePack;

namespace Fsw.Scheduler.Packing;

/// <summary>Writes the body of a packed plan. <see cref="PlanReader"/> reads the same fields in the same order.</summary>
internal static class PlanWriter
{
    public const int BodyFields = 21;

    public static void Write(IBufferWriter<byte> output, Plan plan)
    {
        var writer = new MessagePackWriter(output);
        writer.WriteArrayHeader(BodyFields);
        WriteOptional(ref writer, plan.Epoch?.UnixSeconds);
        writer.Write(plan.Seed);
        writer.Write(plan.BudgetSteps);
        WriteOptional(ref writer, (long?)plan.ExpectedDigest);
        writer.Write(plan.FrozenUntilS);
        writer.Write(plan.CoversField);
        writer.Write(plan.LightTime);
        writer.Write(plan.LockedAtStart);
        writer.WriteNumbers(plan.Fairness, plan.FairnessMaxLoss, plan.MaxWaitS);
        WriteAcquisition(ref writer, plan.DeepSpaceAcquisition);
        WriteAcquisition(ref writer, plan.NearAcquisition);
        writer.WriteArrayHeader(plan.Nodes.Count);
        foreach (var node in plan.Nodes)
            NodeCodec.Write(ref writer, node);
        WindowColumns.Write(ref writer, plan.Windows);
        LinkCodec.Write(ref writer, plan.Pins);
        writer.WriteArrayHeader(plan.Outages.Count);
        foreach (var outage in plan.Outages)
            WriteOutage(ref writer, outage);
        writer.WriteArrayHeader(plan.Passes.Count);
        foreach (var pass in plan.Passes)
            WritePass(ref writer, pass);
        writer.WriteArrayHeader(plan.CarriedLinks.Count);
        foreach (var carried in plan.CarriedLinks)
            WriteCarried(ref writer, carried);
        LinkCodec.Write(ref writer, plan.StartingSchedule);
        writer.WriteArrayHeader(plan.RateLimits.Count);
        foreach (var limit in plan.RateLimits)
            WriteRateLimit(ref writer, limit);
        writer.Flush();
    }

    private static void WriteRateLimit(ref MessagePackWriter writer, RateLimit limit)
    {
        writer.WriteArrayHeader(3);
        writer.Write(limit.Tx);
        writer.Write(limit.Rx);
        writer.Write(limit.RateMbps);
    }

    private static void WriteAcquisition(ref MessagePackWriter writer, AcquisitionSpec spec)
    {
        writer.WriteArrayHeader(6);
        writer.WriteNumbers(
            spec.UncertaintyRadiusDeg,
            spec.BeamWidthDeg,
            spec.TipMradPerS,
            spec.TiltMradPerS,
            spec.DwellS,
            spec.HandoverS
        );
    }

    private static void WritePass(ref MessagePackWriter writer, Pass pass) =>
        writer.WriteWholes(
            pass.Terminal.Node,
            pass.Terminal.Index,
            pass.Partner,
            pass.StartS,
            pass.EndS,
            pass.CentreAzimuthDeg
        );

    private static void WriteOutage(ref MessagePackWriter writer, Outage outage)
    {
        writer.WriteArrayHeader(4);
        writer.Write(outage.Node);
        WriteOptional(ref writer, outage.Terminal);
        writer.Write(outage.StartS);
        writer.Write(outage.EndS);
    }

    private static void WriteCarried(ref MessagePackWriter writer, CarriedLink carried)
    {
        var (azimuth, elevation) = DirectionCode.Encode(carried.LineOfSight);
        writer.WriteArrayHeader(9);
        LinkCodec.Write(ref writer, carried.Link);
        writer.Write(carried.AcquiredS);
        writer.Write(carried.RangeS);
        writer.Write(azimuth);
        writer.Write(elevation);
        writer.WriteNumbers(
            carried.TxAngles.AzimuthRad,
            carried.TxAngles.ElevationRad,
            carried.RxAngles.AzimuthRad,
            carried.RxAngles.ElevationRad
        );
    }

    private static void WriteOptional(ref MessagePackWriter writer, long? value)
    {
        if (value is long present)
            writer.Write(present);
        else
            writer.WriteNil();
    }
}
