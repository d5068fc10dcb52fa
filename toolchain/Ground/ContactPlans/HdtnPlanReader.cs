using Fsw.Scheduler.Plans;
using Fsw.UserInput;

namespace Fsw.Ground.ContactPlans;

/// <summary>Reads HDTN's JSON plan, with its old and new field names.</summary>
internal static class HdtnPlanReader
{
    private const double MaxTimeS = 1e15;
    private const double MaxRateMbps = 1e12;

    private const string RateKey = "rateBitsPerSec";
    private const string OldRateKey = "rate";
    private const string LightTimeKey = "owlt";

    private static readonly string[] RequiredKeys = ["source", "dest", "startTime", "endTime"];

    // These say nothing of the contact.
    private static readonly string[] LabelKeys = ["contact", "finalDestination", "flowId"];

    private static readonly HashSet<string> Keys = new(
        [RateKey, OldRateKey, LightTimeKey, .. RequiredKeys, .. LabelKeys],
        StringComparer.OrdinalIgnoreCase
    );

    public static void Read(string text, PlanDraft draft)
    {
        var root = JsonItem.Parse(text, draft.Path, "an HDTN contact plan");
        var list = root.Items is null ? root.Required("contacts") : root;
        if (list.Items is not { } items)
            throw list.Wrong("a list");

        // The file does not say which of HDTN's two clocks it is for.
        bool isUnix = items.All(item => Seconds(item, "startTime") >= PlanDraft.MinUnixS);
        foreach (var item in ProgressBar.Through(items))
            AddContact(item, isUnix, draft);
    }

    private static void AddContact(JsonItem item, bool isUnix, PlanDraft draft)
    {
        draft.Line = item.Line;
        long tx = item.Required("source").Whole(0, long.MaxValue);
        long rx = item.Required("dest").Whole(0, long.MaxValue);
        double startS = TimeS(item, "startTime", isUnix, draft);
        double endS = TimeS(item, "endTime", isUnix, draft);
        List<string>? absent = null;
        foreach (var unknown in item.Members.Where(member => !Keys.Contains(member.Key)))
        {
            absent ??= AbsentKeys(item);
            IgnoreKey(unknown, absent, draft);
        }

        double bitsPerS = RateBitsPerS(item, draft);
        double rangeS = item.Member(LightTimeKey)?.Number(0, PlanLimits.RangeS) ?? 0;
        draft.Add(new(tx, rx, startS, endS, item.Line) { RateBitsPerS = bitsPerS, RangeS = rangeS });
    }

    private static double Seconds(JsonItem contact, string key) => contact.Required(key).Number(0, MaxTimeS);

    private static double TimeS(JsonItem contact, string key, bool isUnix, PlanDraft draft)
    {
        double seconds = Seconds(contact, key);
        return isUnix ? draft.FromUnix(seconds) : draft.FromOffset(seconds);
    }

    /// <summary>A rate of 0, or none, is unlimited.</summary>
    private static double RateBitsPerS(JsonItem contact, PlanDraft draft)
    {
        double? bitsPerS = contact.Member(RateKey)?.Number(0, ulong.MaxValue);
        bitsPerS ??= contact.Member(OldRateKey)?.Number(0, MaxRateMbps) * DataUnits.BitsPerMbit;
        if (bitsPerS is null)
            draft.Note("a contact with no rate is unlimited, as in HDTN");
        return bitsPerS is null or 0 ? double.PositiveInfinity : bitsPerS.Value;
    }

    private static void IgnoreKey(JsonItem unknown, List<string> absent, PlanDraft draft)
    {
        // A misspelt key would otherwise give an unlimited rate or no light time.
        bool isMisspelt = Spelling.Closest(unknown.Key, absent) is not null;
        if (isMisspelt)
            throw unknown.Error($"unknown key {Spelling.Quote(unknown.Key)}; {Spelling.Hint(unknown.Key, absent)}");
        draft.Note($"the key {Spelling.Quote(unknown.Key)} is not HDTN's, and is ignored");
    }

    /// <summary>The optional keys that a contact lacks. Either of the rate's keys stands for both.</summary>
    private static List<string> AbsentKeys(JsonItem contact)
    {
        bool hasRate = contact.Member(RateKey) is not null;
        bool hasOldRate = contact.Member(OldRateKey) is not null;
        List<string> absent = hasRate || hasOldRate ? [] : [RateKey, OldRateKey];
        if (contact.Member(LightTimeKey) is null)
            absent.Add(LightTimeKey);
        return absent;
    }
}
