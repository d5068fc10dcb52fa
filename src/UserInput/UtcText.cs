using System.Globalization;
using Fsw.Astro;

namespace Fsw.UserInput;

/// <summary>Reads a date and time with the year first. One without a zone is UTC.</summary>
public static class UtcText
{
    public const string Expected = "a time such as 2027-02-20T06:30:00Z";

    private static readonly string[] Formats = ["yyyy-M-d'T'H:mm:ss.FFFFFFFK", "yyyy-M-d H:mm:ss.FFFFFFFK", "yyyy-M-d'T'H:mmK", "yyyy-M-d H:mmK", "yyyy-M-d"];

    public static bool TryParse(string text, out Instant time)
    {
        bool parsed = DateTimeOffset.TryParseExact(
            text.Trim().ToUpperInvariant(), Formats, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var moment);
        time = Instant.From(moment);
        return parsed && time.UnixMicroseconds >= 0;
    }
}
