using Fsw.Ground.Sky;
using Fsw.Ground.Sky.Elements;
using Fsw.Ground.Sky.Frames;

namespace Fsw.Ground.Tests.Sky.Elements;

/// <summary>One made-up object in every form. Its epoch is 2025-10-04T12:00:00Z.</summary>
internal static class MadeElements
{
    private static readonly (string Key, string Value)[] Fields =
    [
        ("OBJECT_NAME", "RELAY 1"),
        ("OBJECT_ID", "2024-001A"),
        ("EPOCH", "2025-10-04T12:00:00.000000"),
        ("MEAN_MOTION", "15.1"),
        ("ECCENTRICITY", "0.0012345"),
        ("INCLINATION", "53.05"),
        ("RA_OF_ASC_NODE", "120.5"),
        ("ARG_OF_PERICENTER", "80.25"),
        ("MEAN_ANOMALY", "10"),
        ("EPHEMERIS_TYPE", "0"),
        ("NORAD_CAT_ID", "60001"),
        ("BSTAR", "-0.12345E-3"),
    ];

    public static Moment Epoch { get; } = TimeScales.ToMoment(TimeScale.Utc, new(2025, 10, 4), 43_200);

    public static Dictionary<string, string> Forms { get; } =
        new()
        {
            ["three lines"] = Tle("RELAY 1"),
            ["a name after 0"] = Tle("0 RELAY 1"),
            ["indented, with comments"] = "# fleet\n\n" + Tle("RELAY 1").Replace("\n", "  \n\n  "),
            ["kvn"] = "CCSDS_OMM_VERS = 2.0\n" + Each("{0} = {1}\n", "").Replace("53.05", "53.05 [deg]"),
            ["xml"] = $"<?xml version=\"1.0\"?>\n<ndm><omm><data>{Each("<{0}>{1}</{0}>", "\n")}</data></omm></ndm>",
            ["json"] = $"[{{{Each("\"{0}\": \"{1}\"", ",\n")}}}]",
            ["json with numbers"] = $"{{{Each("\"{0}\":\"{1}\"", ",")}}}".Replace("\"15.1\"", "15.1"),
            ["json after a comment"] = $"// fleet\n{{{Each("\"{0}\":\"{1}\"", ",")}}}",
            ["csv of floats"] = $"{Each("{0}", ",")}\n{Each("{1}", ",").Replace(",0,60001,", ",0.0,60001.0,")}",
            ["csv"] = $"{Each("{0}", ",")}\n{Each("{1}", ",")}\n",
            ["quoted csv"] = $"{Each("{0}", ";")}\n{Each("\"{1}\"", ";")}\n",
        };

    public static string Tle(
        string name,
        string number = "60001",
        string epoch = "25277.50000000",
        string anomaly = " 10.0000",
        string bstar = "-12345-3"
    ) =>
        $"{name}\n"
        + WithChecksum($"1 {number}U 24001A   {epoch}  .00000000  00000+0 {bstar} 0  999")
        + WithChecksum($"2 {number}  53.0500 120.5000 0012345  80.2500 {anomaly} 15.10000000    1");

    public static ElementOrbit Find(string text, string? name = null) =>
        ElementFiles.Read(text, "sats").Find(name, EarthOrientation.None);

    private static string WithChecksum(string line) =>
        $"{line}{(line.Where(char.IsDigit).Sum(digit => digit - '0') + line.Count('-')) % 10}\n";

    private static string Each(string format, string separator) =>
        string.Join(separator, Fields.Select(field => string.Format(null, format, field.Key, field.Value)));
}
