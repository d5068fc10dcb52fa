using Fsw.Astro;
using Fsw.BundleAgent.Formats;
using Fsw.UserInput;

namespace Fsw.Ground.ContactPlans;

/// <summary>ION's way to write an absolute time, always in UTC.</summary>
internal static class IonTime
{
    public static Instant? Parse(string text) => UtcText.TryParse(text, out var time) ? time : null;

    public static string Write(Instant time) => IonCommands.Time(time.UnixSeconds, TimeBase.Unix);
}
