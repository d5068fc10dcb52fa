using System.Globalization;

namespace Fsw.BundleAgent.Formats;

/// <summary>Single lines for ionadmin. No number is padded, since ION reads a leading zero as octal.</summary>
public static class IonCommands
{
    public const string TimeFormat = "yyyy/MM/dd-HH:mm:ss";

    public static string Add(IonContact contact, TimeBase timeBase)
    {
        string start = Time(contact.StartS, timeBase);
        string end = Time(contact.EndS, timeBase);
        string line = $"a contact {start} {end} {contact.From} {contact.To} {contact.BytesPerS}";
        if (contact.Confidence == 1)
            return line;
        return line + " " + contact.Confidence.ToString("0.0########", CultureInfo.InvariantCulture);
    }

    public static string Add(IonRange range, TimeBase timeBase)
    {
        string start = Time(range.StartS, timeBase);
        string end = Time(range.EndS, timeBase);
        return $"a range {start} {end} {range.From} {range.To} {range.LightS}";
    }

    public static string Delete(IonContact contact, TimeBase timeBase) =>
        $"d contact {Time(contact.StartS, timeBase)} {contact.From} {contact.To}";

    public static string Delete(IonRange range, TimeBase timeBase) =>
        $"d range {Time(range.StartS, timeBase)} {range.From} {range.To}";

    public static string Time(long seconds, TimeBase timeBase) =>
        timeBase == TimeBase.Relative
            ? $"+{seconds}"
            : DateTimeOffset.FromUnixTimeSeconds(seconds).ToString(TimeFormat, CultureInfo.InvariantCulture);

    /// <summary>Gives a contact that ION already has a new rate and confidence.</summary>
    internal static string Revise(IonContact contact, TimeBase timeBase)
    {
        string start = Time(contact.StartS, timeBase);
        return FormattableString.Invariant(
            $"c contact {start} {contact.From} {contact.To} {contact.BytesPerS} {contact.Confidence:0.0#####}"
        );
    }
}
