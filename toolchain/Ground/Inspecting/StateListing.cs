using System.Text.Json;
using Fsw.Astro;
using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Store;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;
using Fsw.Storage;
using Fsw.Ttc.Board;
using Fsw.Ttc.Dictionary;

namespace Fsw.Ground.Inspecting;

/// <summary>Lists a daemon's state folder.</summary>
/// <param name="now">It decides which plan is in force.</param>
internal sealed class StateListing(Utf8JsonWriter json, StateFolder folder, Instant now)
{
    public static void WriteStore(Utf8JsonWriter json, StoreSurvey store)
    {
        json.WriteNumber("bundles", store.ByDestination.Values.Sum(held => held.Count));
        json.WriteNumber("heldBytes", store.ByDestination.Values.Sum(held => held.Bytes));
        json.WriteNumber("usedBytes", store.UsedBytes);
        json.WriteNumber("logs", store.Logs);
        json.WriteNumber("damagedRecords", store.DamagedRecords);
        json.WriteRows("destinations", store.ByDestination.OrderByDescending(each => each.Value.Bytes), each =>
        {
            json.WriteString("destination", $"{each.Key}");
            json.WriteNumber("bundles", each.Value.Count);
            json.WriteNumber("bytes", each.Value.Bytes);
            json.WriteString("oldestUtc", $"{DtnTime.At(each.Value.FirstArrivedMs)}");
        });
    }

    public void Write()
    {
        if (folder.State is { } state)
            WriteState(state);
        json.WriteRows("plans", folder.Plans, plan => WritePlan(plan.Id, plan.Format, plan.Schedule));
        json.WriteRows("repairs", folder.Repairs, repairs => WriteRepairs(repairs.File, repairs.Content));
        json.WriteRows("counters", folder.Counters?.Channels ?? [], WriteCounters);
        if (folder.Bundles is { } store)
        {
            json.WriteStartObject("bundleStore");
            WriteStore(json, store);
            json.WriteEndObject();
        }

        json.WriteRows("otherFiles", folder.OtherFiles, other =>
        {
            json.WriteString("file", other.File);
            json.WriteNumber("bytes", other.Bytes);
        });
        json.WriteRows("faults", folder.Faults, fault =>
        {
            json.WriteString("file", fault.File);
            json.WriteString("cause", fault.Cause);
        });
    }

    /// <summary>The dictionary's word for a stored choice, or its number if a later program has added it.</summary>
    private static string LabelOf(MessageType type, string field, byte choice) =>
        type.Fields.Single(known => known.Name == field).Labels.ElementAtOrDefault(choice) ?? $"{choice}";

    private void WriteState(StateFile state)
    {
        var inForce = state.Activations.LastOrDefault(activation => activation.From <= now);
        if (state.Owner != 0)
            json.WriteNumber("node", state.Owner);
        json.WriteString("asOfUtc", $"{now}");
        json.WritePlanId("planInForce", inForce?.PlanId);
        json.WritePlanId("planLastLoaded", state.LoadedPlanId);
        json.WriteBoolean("safeMode", state.SafeMode);
        json.WriteStartArray("inhibitedTerminals");
        for (int terminal = 0; terminal < PlanLimits.TerminalsPerNode; terminal++)
        {
            if ((state.InhibitedTerminals & (1 << terminal)) != 0)
                json.WriteNumberValue(terminal);
        }

        json.WriteEndArray();
        json.WriteString("autonomy", LabelOf(RepairMessages.Summary, "autonomy", state.AutonomyLevel));
        if (state.Demand is var (isEnabled, limitPercent))
        {
            json.WriteBoolean("demandEnabled", isEnabled);
            json.WriteNumber("demandLimitPercent", limitPercent);
        }

        json.WriteNumber("generation", state.Generation);
        json.WriteRows("activations", state.Activations.Index(), each =>
        {
            json.WritePlanId("plan", each.Item.PlanId);
            json.WriteString("status", StatusOf(each.Item, later: state.Activations.Skip(each.Index + 1)));
            json.WriteString("fromUtc", $"{each.Item.From}");
            json.WriteString("epoch", $"{each.Item.Epoch}");
        });
    }

    /// <summary>The last commanded of those whose time has come is the one that is flown.</summary>
    private string StatusOf(StoredActivation activation, IEnumerable<StoredActivation> later)
    {
        if (later.Any(other => other.From <= Instant.Later(now, activation.From)))
            return "replaced";
        if (activation.From > now)
            return "waiting";
        bool hasEnded = now.SecondsSince(activation.Epoch) >= ScheduleOf(activation.PlanId)?.Plan.HorizonS;
        return hasEnded ? "ended" : "in force";
    }

    private Schedule? ScheduleOf(uint planId) => folder.Plans.FirstOrDefault(plan => plan.Id == planId).Schedule;

    private void WritePlan(uint id, int format, Schedule schedule)
    {
        var plan = schedule.Plan;
        json.WritePlanId("plan", id);
        json.WriteNumber("format", format);
        json.WriteString("epoch", plan.Epoch?.ToString());
        ScheduleJson.WriteTime(json, "end", plan.HorizonS, plan.Epoch);
        json.WriteNumber("nodes", plan.Nodes.Count);
        json.WriteNumber("windows", plan.Windows.Count);
        json.WriteNumber("links", schedule.Links.Count);
        json.WriteString("digest", $"{schedule.Digest():x16}");
    }

    private void WriteRepairs(string file, RepairsFile repairs)
    {
        var epoch = Instant.FromUnixSeconds(repairs.EpochS);
        json.WritePlanId("plan", repairs.PlanId);
        json.WriteString("file", file);
        json.WriteString("epoch", $"{epoch}");
        json.WriteRows("changes", repairs.Changes, change => WriteChange(change, epoch));
        json.WriteRows("outages", repairs.Outages, outage => WriteOutage(outage, epoch));
        if (ScheduleOf(repairs.PlanId) is not { } planned)
            return;

        json.WriteRows("linksAsPlanned", planned.PlainLinks().Except(repairs.Links), link =>
            json.WriteLink(link, epoch)
        );
        json.WriteRows("linksInstead", repairs.Links.Except(planned.PlainLinks()), link => json.WriteLink(link, epoch));
    }

    private void WriteChange(StoredChange change, Instant epoch)
    {
        json.WriteNumber("origin", change.Origin);
        json.WriteString("change", LabelOf(RepairMessages.Change, "change", change.Kind));
        json.WriteString("state", LabelOf(RepairMessages.Change, "state", change.State));
        json.WriteLink(change.Span, epoch);
    }

    private void WriteOutage(StoredOutage outage, Instant epoch)
    {
        var ((node, terminal), _, startS, endS) = outage.Span;
        json.WriteNumber("origin", outage.Origin);
        json.WriteString("certainty", LabelOf(RepairMessages.OutageKnown, "certainty", outage.Certainty));
        json.WriteOutage(new(node, terminal < 0 ? null : terminal, startS, endS), epoch);
    }

    private void WriteCounters(ChannelCounters counters)
    {
        json.WriteNumber("channel", counters.Channel);
        json.WriteNumber("commandCounter", counters.LastCommand);
        json.WriteNumber("uploadCounter", counters.LastFile);
    }
}
