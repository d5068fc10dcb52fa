using Fsw.Astro;

namespace Fsw.UserInput;

/// <summary>Reads a date and time that can mean only one moment. One without a zone is UTC.</summary>
public static class UtcText
{
    public const string Expected = "a time such as 2027-02-20T06:30:00Z";

    public static bool TryParse(string text, out Instant time)
    {
        var readings = DateText.Readings(text);
        time = readings.FirstOrDefault();
        return readings.Length == 1;
    }
}
