using System.Text.Json;
using Fsw.Astro;
using Fsw.Ground.Networks;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring;

namespace Fsw.Ground.Inspecting;

/// <summary>Lists what a packed plan holds.</summary>
internal static class PlanListing
{
    private const int FigureDecimals = 6;

    /// <param name="schedule">Null to leave out the links.</param>
    public static void Write(Utf8JsonWriter json, byte[] packed, Plan plan, Schedule? schedule)
    {
        json.WritePlanId("id", PackedPlan.IdOf(packed));
        json.WriteNumber("format", PackedPlan.FormatOf(packed));
        WriteSettings(json, plan);
        ulong? digest = plan.ExpectedDigest ?? schedule?.Digest();
        json.WriteString("digest", digest is null ? null : $"{digest:x16}");
        if (schedule is not null)
            json.WriteNumber("deliveredTbit", Math.Round(new Score(schedule).DeliveredTbit, FigureDecimals));

        var epoch = plan.Epoch;
        json.WriteRows("nodes", plan.Nodes, node => WriteNode(json, node));
        json.WriteRows("windows", plan.Windows, window => WriteWindow(json, window, plan));
        json.WriteRows("pins", plan.Pins, pin => json.WriteLink(pin, epoch));
        json.WriteRows("outages", plan.Outages, outage => json.WriteOutage(outage, epoch));
        json.WriteRows("bursts", plan.Bursts, burst => WriteBurst(json, burst, epoch));
        json.WriteRows("carriedLinks", plan.CarriedLinks, carried => json.WriteLink(carried.Link, epoch));
        if (schedule is not null)
            ScheduleJson.WriteLinks(json, schedule);
    }

    private static void WriteSettings(Utf8JsonWriter json, Plan plan)
    {
        json.WriteString("model", plan.Model.ToString().ToLowerInvariant());
        json.WriteString("epoch", plan.Epoch?.ToString());
        json.WriteSpan(startS: 0, plan.HorizonS, plan.Epoch);
        if (plan.FrozenUntilS > 0)
            ScheduleJson.WriteTime(json, "frozenUntil", plan.FrozenUntilS, plan.Epoch);
        json.WriteBoolean("lightTime", plan.LightTime);
        json.WriteBoolean("orbits", plan.HasTrajectories);
        json.WriteNumber("searchProfile", plan.SearchProfile);
        json.WriteNumber("seed", plan.Seed);
        json.WriteNumber("budgetSteps", plan.BudgetSteps);
    }

    private static void WriteNode(Utf8JsonWriter json, Node node)
    {
        json.WriteNumber("node", node.Id);
        json.WriteString("role", node.Role.Name());
        json.WriteString("body", node.Body);
        json.WriteNumber("terminals", node.Terminals);
        json.WriteAmount("rateMbps", node.RateMbps);
        json.WriteAmount("bufferTbit", node.BufferTbit);
        json.WriteAmount("heldTbit", Math.Round(node.HeldTbit, FigureDecimals));
    }

    private static void WriteWindow(Utf8JsonWriter json, Window window, Plan plan)
    {
        json.WriteNumber("tx", window.Tx);
        json.WriteNumber("rx", window.Rx);
        json.WriteSpan(window.StartS, window.EndS, plan.Epoch);
        json.WriteNumber("lightTimeSeconds", window.RangeS);
        if (plan.Model != PlanModel.Traffic)
            return;

        json.WriteAmount("rateMbps", window.RateMbps);
        json.WriteNumber("confidence", window.Confidence);
    }

    /// <summary>One that is carried from an earlier plan may be at several nodes, and is listed at the first.</summary>
    private static void WriteBurst(Utf8JsonWriter json, Burst burst, Instant? epoch)
    {
        json.WriteNumber("node", burst.Parts[0].Node);
        if (burst.To is { } destination)
            json.WriteNumber("to", destination);
        ScheduleJson.WriteTime(json, "at", burst.Parts[0].AtS, epoch);
        ScheduleJson.WriteTime(json, "due", burst.DueS, epoch);
        json.WriteNumber("gbit", burst.Gbit);
        json.WriteNumber("weight", burst.Weight);
    }
}
