using Fsw.Ground.ContactPlans;

namespace Fsw.Ground.Tests.ContactPlans;

/// <summary>One small plan in each format, and a way to compare plans as text.</summary>
internal static class Plans
{
    /// <summary>What each of the samples says.</summary>
    public const string Meaning =
        "2027-02-20T06:30:00Z: 2001>1001 0-2400 50500000 338.5; 1001>9001 5400-9000 1200000000 0.125";

    public const string Ion = """
        # Two hops
        @ 2027/02/20-06:30:00
        a contact +0 +2400 2001 1001 6312500
        a range +0 +2400 1001 2001 338.5
        a contact 2027/02/20-08:00:00 2027/02/20-09:00:00 1001 9001 150000000
        a range +5400 +9000 1001 9001 0.125
        """;

    public const string Hdtn = """
        {"contacts": [
          {"contact": 0, "source": 2001, "dest": 1001, "startTime": 1803105000, "endTime": 1803107400, "rateBitsPerSec": "50500000", "owlt": 338.5},
          {"contact": 1, "source": 1001, "dest": 9001, "startTime": 1803110400, "endTime": 1803114000, "rate": 1200, "owlt": 0.125}
        ]}
        """;

    public const string Csv = """
        from,to,start,end,rate_mbps,owlt
        2001,1001,2027-02-20T06:30:00Z,2027-02-20T07:10:00Z,50.5,338.5
        1001,9001,2027-02-20T08:00:00Z,2027-02-20T09:00:00Z,1200,0.125
        """;

    public static ContactPlan Parse(string text, PlanSettings? settings = null) =>
        ContactPlan.Parse(text, "p", settings ?? new());

    public static string Show(string text, PlanSettings? settings = null) => Show(Parse(text, settings));

    public static string Show(ContactPlan plan)
    {
        string contacts = string.Join("; ", plan.Contacts.Select(Show));
        return plan.Epoch is { } epoch ? $"{epoch}: {contacts}" : contacts;
    }

    private static string Show(Contact contact) =>
        $"{contact.Tx}>{contact.Rx} {contact.StartS}-{contact.EndS} {contact.RateBitsPerS} {contact.RangeS}".TrimEnd();
}
