using System.Text.RegularExpressions;

namespace Fsw.Ground.ContactPlans.Reports;

/// <summary>
/// Reads the path of an object of STK's, such as "Facility/Hilltop" or "Satellite-Imager-Sensor-Camera". A sensor or a
/// radio stands for the node that carries it.
/// </summary>
internal static partial class StkObject
{
    /// <summary>Null for a text that is no path. It is written as its last name, as in a section.</summary>
    public static NodeText? Parse(string text)
    {
        var path = Path().Match(text);
        if (!path.Success)
            return null;
        string name = path.Groups["name"].Value;
        var part = path.Groups["part"];
        return new(name, part.Success ? part.Value : name, path.Groups["station"].Success);
    }

    /// <summary>Only for a path with slashes, since a cell such as "Satellite-1" is a plain name.</summary>
    public static NodeText? ParseCell(string text) =>
        text.Contains('/') && Parse(text) is { } node ? node with { Written = text } : null;

    [GeneratedRegex(
        """
            ^(?:\S{0,200}?/)??
            (?: (?<station>Facility|Place|Target|AreaTarget|LineTarget|GroundVehicle|Ship)
              | Satellite|Aircraft|LaunchVehicle|Missile|Planet )
            (?<mark>[-/])(?<name>[^/\s]{1,200}?)
            (?>\k<mark>(?:Sensor|Transmitter|Receiver|Antenna|Radar)\k<mark>
               (?<part>(?:(?!\k<mark>(?:Transmitter|Receiver|Antenna|Radar)\k<mark>)[^/\s])+))*$
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Path();
}
