using System.Globalization;
using Fsw.Astro;

namespace Fsw.Ground.ContactPlans;

/// <summary>ION's way to write an absolute time, always in UTC.</summary>
internal static class IonTime
{
    private const string Format = "yyyy/MM/dd-HH:mm:ss";

    public static Instant? Parse(string text) =>
        DateTimeOffset.TryParseExact(text, Format, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time) ? Instant.From(time) : null;

    public static string Write(Instant time) => DateTimeOffset.FromUnixTimeSeconds(time.UnixSeconds).ToString(Format, CultureInfo.InvariantCulture);
}
