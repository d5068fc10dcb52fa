using System.Globalization;
using System.Text.Json;
using Fsw.Astro;
using Fsw.Ground;
using Fsw.Ground.Networks;

namespace Fsw.Cli.Looking;

internal static class LookDisplay
{
    private static readonly string[] Headings =
    [
        "time",
        "azimuth (deg)",
        "elevation (deg)",
        "range (km)",
        "point-ahead (urad)",
        "in view",
    ];

    public static void PrintTable(IEnumerable<Look> looks, long from, long to, NodeNames names, bool isFromSite)
    {
        Console.Out.Write(TextTable.Of([Headings, .. looks.Select(RowOf)]));
        Console.Out.WriteLine(
            isFromSite
                ? "Azimuth is from north toward east. Elevation has no refraction."
                : "Azimuth and elevation are in GCRF's axes: they are right ascension and declination."
        );
        if ((names.NameOf(from) ?? names.NameOf(to)) is not null)
            Console.Out.WriteLine($"Node {names.Label(from)} looks at node {names.Label(to)}.");
    }

    public static void PrintJson(IEnumerable<Look> looks, long from, long to, NodeNames names) =>
        JsonOutput.PrintLine(names, json =>
        {
            json.WriteStartArray();
            foreach (var look in looks)
                Write(json, look, from, to);
            json.WriteEndArray();
        });

    private static string[] RowOf(Look look) =>
        [
            look.Time.Text,
            look.AzimuthDeg.ToString("F5", CultureInfo.InvariantCulture),
            look.ElevationDeg.ToString("F5", CultureInfo.InvariantCulture),
            look.Aim.RangeKm.ToString("F3", CultureInfo.InvariantCulture),
            look.Aim.PointAheadMicrorad.ToString("F3", CultureInfo.InvariantCulture),
            look.Obstruction is null ? "yes" : $"no: {look.Obstruction}",
        ];

    private static void Write(Utf8JsonWriter json, Look look, long from, long to)
    {
        json.WriteStartObject();
        json.WriteString("at", look.Time.Text);
        json.WriteNumber("from", from);
        json.WriteNumber("to", to);
        Write(json, "receive", look.Aim.Receive);
        Write(json, "transmit", look.Aim.Transmit);
        json.WriteNumber("pointAheadMicrorad", look.Aim.PointAheadMicrorad);
        json.WriteNumber("rangeKm", look.Aim.RangeKm);
        json.WriteNumber("azimuthDeg", look.AzimuthDeg);
        json.WriteNumber("elevationDeg", look.ElevationDeg);
        json.WriteNumber("receiveLightTimeS", look.Aim.ReceiveLightTimeS);
        json.WriteNumber("transmitLightTimeS", look.Aim.TransmitLightTimeS);
        json.WriteString("obstruction", look.Obstruction);
        json.WriteEndObject();
    }

    private static void Write(Utf8JsonWriter json, string name, Vector3D vector)
    {
        json.WriteStartArray(name);
        json.WriteNumberValue(vector.X);
        json.WriteNumberValue(vector.Y);
        json.WriteNumberValue(vector.Z);
        json.WriteEndArray();
    }
}
