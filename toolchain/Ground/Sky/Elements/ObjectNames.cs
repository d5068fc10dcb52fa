using System.Globalization;
using System.Text.RegularExpressions;

namespace Fsw.Ground.Sky.Elements;

/// <summary>The three ways to name an object, each brought to one form so that they can be compared.</summary>
internal static partial class ObjectNames
{
    // Alpha-5 writes the ten-thousands from 10 to 33 as a letter. I and O are left out.
    private const string Alpha5Letters = "ABCDEFGHJKLMNPQRSTUVWXYZ";
    private const int FirstAlpha5Value = 10;
    private const int Alpha5Place = 10_000;

    /// <summary>Without its case and its spacing.</summary>
    public static string Plain(string name) =>
        string.Concat(name.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)).ToUpperInvariant();

    /// <summary>A catalogue number in digits or in Alpha-5, or else null.</summary>
    public static long? NumberOf(ReadOnlySpan<char> text)
    {
        text = text.Trim();
        int letter = text.Length == 5 ? Alpha5Letters.IndexOf(char.ToUpperInvariant(text[0])) : -1;
        var digits = letter < 0 ? text : text[1..];
        if (!long.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out long number))
            return null;
        return letter < 0 ? number : ((FirstAlpha5Value + letter) * Alpha5Place) + number;
    }

    /// <summary>An international designator as a TLE has it: 1998-067A is 98067A. Empty if it is not one.</summary>
    public static string DesignatorOf(string text)
    {
        var match = Designator().Match(Plain(text));
        return match.Groups["year"].Value + match.Groups["piece"].Value;
    }

    [GeneratedRegex("^(19|20)?(?<year>[0-9]{2})-?(?<piece>[0-9]{3}[A-Z]{1,3})$")]
    private static partial Regex Designator();
}
