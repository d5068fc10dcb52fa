using Fsw.Scheduler.Plans;
using Fsw.UserInput;

namespace Fsw.Ground.ContactPlans;

/// <summary>Reads HDTN's JSON plan, with its old and new field names.</summary>
internal static class HdtnPlanReader
{
    private const double MostTimeS = 1e15;

    private static readonly string[] OptionalKeys = ["rateBitsPerSec", "rate", "owlt"];

    // The last three are labels, which say nothing of the contact.
    private static readonly HashSet<string> Keys = new(
        [.. OptionalKeys, "source", "dest", "startTime", "endTime", "contact", "finalDestination", "flowId"],
        StringComparer.OrdinalIgnoreCase
    );

    public static void Read(string text, PlanDraft draft)
    {
        var root = JsonItem.Parse(text, draft.Path, "an HDTN contact plan");
        var items = root.Items ?? root.Required("contacts").Items ?? throw root.Required("contacts").Wrong("a list");

        // The file does not say which of HDTN's two clocks it is for.
        bool isUnix =
            items.Count > 0
            && items.All(item => item.Required("startTime").Number(0, MostTimeS) >= PlanDraft.LeastUnixS);
        foreach (var item in items)
        {
            draft.Line = item.Line;
            double Time(string key) =>
                item.Required(key).Number(0, MostTimeS) is var seconds && isUnix
                    ? draft.FromUnix(seconds)
                    : draft.FromOffset(seconds);
            var contact = new DraftContact(
                item.Required("source").Whole(0, long.MaxValue),
                item.Required("dest").Whole(0, long.MaxValue),
                Time("startTime"),
                Time("endTime"),
                item.Line
            );
            foreach (var unknown in item.Members.Where(member => !Keys.Contains(member.Key)))
                PassOver(unknown, item, draft);
            double? bitsPerS = item.Member("rateBitsPerSec")?.Number(0, ulong.MaxValue)
                ?? item.Member("rate")?.Number(0, 1e12) * 1e6;
            if (bitsPerS is null)
                draft.Note("a contact with no rate is unlimited, as in HDTN");
            contact.RateBitsPerS = bitsPerS is null or 0 ? double.PositiveInfinity : bitsPerS;
            contact.RangeS = item.Member("owlt")?.Number(0, PlanLimits.RangeS) ?? 0;
            draft.Add(contact);
        }
    }

    // A misspelt key would otherwise give an unlimited rate or no light time.
    private static void PassOver(JsonItem unknown, JsonItem contact, PlanDraft draft)
    {
        string[] absent =
        [
            .. OptionalKeys.Where(key =>
                contact.Member(key) is null
                && (key == "owlt" || (contact.Member("rate") ?? contact.Member("rateBitsPerSec")) is null)
            ),
        ];
        if (Spelling.Closest(unknown.Key, absent) is not null)
            throw unknown.Error($"unknown key {Spelling.Quote(unknown.Key)}; {Spelling.Hint(unknown.Key, absent)}");
        draft.Note($"the key {Spelling.Quote(unknown.Key)} is not HDTN's, and is ignored");
    }
}
