using System.Globalization;
using System.Text.RegularExpressions;
using Fsw.Astro;
using Fsw.Ground.Sky;
using Fsw.UserInput;

namespace Fsw.Cli.Looking;

/// <summary>A time in UTC that may be in a leap second, for which an <see cref="Instant"/> has no room.</summary>
/// <param name="Text">In ISO 8601, with as many decimals as it needs.</param>
internal sealed partial record LookTime(Moment Moment, string Text)
{
    /// <param name="option">Its name, for a refusal.</param>
    public static LookTime Parse(string text, string option)
    {
        // A leap second is read as the second before it, and then moved on.
        bool isLeap = SixtiethSecond().IsMatch(text);
        if (!UtcText.TryParse(SixtiethSecond().Replace(text, "59"), out var utc))
            throw new UsageException($"{option} is {Spelling.Quote(text)}, expected {UtcText.Expected}");
        if (isLeap && !LeapSeconds.Midnights.Contains(Instant.FromUnixSeconds(utc.UnixSeconds + 1)))
            throw new UsageException($"{option} is {Spelling.Quote(text)}, and no leap second is known at that time");

        var date = DateTimeOffset.UnixEpoch.AddTicks(utc.UnixMicroseconds * TimeSpan.TicksPerMicrosecond);
        string seconds = isLeap ? "'60'" : "ss";
        string iso = date.ToString($"yyyy-MM-dd'T'HH:mm:{seconds}.FFFFFF'Z'", CultureInfo.InvariantCulture);
        return new(Moment.FromUtc(utc) + (isLeap ? 1 : 0), iso);
    }

    [GeneratedRegex(@"(?<=[0-9]:[0-9]{2}:|[Tt][0-9]{4})60")]
    private static partial Regex SixtiethSecond();
}
