using Fsw.Astro;
using Fsw.Ground.ContactPlans;
using Fsw.Ground.Networks;
using Fsw.Ground.Sky.Windows;
using Fsw.Support;

namespace Fsw.Ground.Tests.Sky.Windows;

/// <summary>Small network files, and their windows.</summary>
internal static class SkyFiles
{
    public const string Tenerife = "site = { lat_deg = 28.3009, lon_deg = -16.5118, alt_m = 2393 }";

    public static Instant Day { get; } = Utc("2025-10-04T00:00:00Z");

    public static Instant Utc(string text) =>
        Instant.From(DateTimeOffset.Parse(text, System.Globalization.CultureInfo.InvariantCulture));

    /// <summary>Five lines, and then the keys.</summary>
    public static string Node(string ids, string role, string keys, string body = "earth") =>
        $"[[nodes]]\nids = \"{ids}\"\nrole = \"{role}\"\nbody = \"{body}\"\nslew_deg_s = 2\n{keys}\n";

    public static string Satellite(string id, string role, string name) =>
        Node(id, role, $"orbit = '{Repository.Shared("sky/satellites.tle")}'\nobject = \"{name}\"");

    public static Network Parse(string text) => NetworkReader.Parse(text, "n.toml");

    public static List<SkyWindow> Find(Network network, Instant start, double hours, bool cutsByLightTime = false)
    {
        var clock = new PlanClock(start, start.PlusSeconds(hours * 3600));
        return new WindowFinder(network, network.Sky!, clock, cutsByLightTime).Find().Windows;
    }

    /// <summary>What is printed for <see cref="Day"/>, as the other commands read it.</summary>
    public static (ContactPlan Plan, IReadOnlyList<string> Notes) PlanOf(
        Network network,
        WindowFormat format = WindowFormat.Plan,
        double hours = 24
    )
    {
        var (text, notes) = WindowList.Write(network, Day, Day.PlusSeconds(hours * 3600), format);
        var settings = new PlanSettings { Epoch = format == WindowFormat.Csv ? Day : null };
        return (ContactPlan.Parse(text, "plan", settings), notes);
    }
}
