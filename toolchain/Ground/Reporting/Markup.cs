using System.Net;

namespace Fsw.Ground.Reporting;

internal static class Markup
{
    /// <summary>Every name from a file goes through this, in text and in attributes alike.</summary>
    public static string Text(string text) => WebUtility.HtmlEncode(text);

    public static string Each<T>(IEnumerable<T> items, Func<T, string> markup) => string.Concat(items.Select(markup));

    /// <param name="style">The class that gives the swatch its colour.</param>
    public static string Key(string style, string label) =>
        $"""<span class="key"><i class="{style}"></i>{Text(label)}</span>""";

    /// <summary>The class of the colour of a series, counted from 0.</summary>
    public static string Series(int number) => $"s{number % 8}";
}
