using System.Net;

namespace Fsw.Ground.Reporting;

/// <summary>What all parts of the report share. A style is a class of <see cref="ReportStyle"/>.</summary>
internal static class Markup
{
    /// <summary>Every name from a file goes through this, in text and in attributes alike.</summary>
    public static string Escape(string text) => WebUtility.HtmlEncode(text);

    /// <summary>A page has no script and refers to nothing outside itself, and its policy forbids both.</summary>
    public static string Page(string title, string body) =>
        $"""
            <!DOCTYPE html>
            <html lang="en"><head><meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>{Escape(title)}</title>
            <style>{ReportStyle.Css}</style></head>
            <body>{body}
            </body></html>

            """;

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
