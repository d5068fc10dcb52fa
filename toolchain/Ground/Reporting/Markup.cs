using System.Net;

namespace Fsw.Ground.Reporting;

/// <summary>What all parts of the report share. A style is a class of <see cref="ReportStyle"/>.</summary>
internal static class Markup
{
    /// <summary>Every name from a file goes through this, in text and in attributes alike.</summary>
    public static string Escape(string text) => WebUtility.HtmlEncode(text);

    public static string Each<T>(IEnumerable<T> items, Func<T, string> markup) => string.Concat(items.Select(markup));

    /// <param name="markup">Takes an item and its place, counted from 0.</param>
    public static string Each<T>(IEnumerable<T> items, Func<T, int, string> markup) =>
        string.Concat(items.Select(markup));

    /// <param name="style">The class that gives the swatch its colour.</param>
    public static string LegendEntry(string style, string label) =>
        $"""<span class="key"><i class="{style}"></i>{Escape(label)}</span>""";

    /// <summary>The class of the colour of a series, counted from 0.</summary>
    public static string SeriesStyle(int number) => $"s{number % ReportStyle.SeriesColours}";
}
