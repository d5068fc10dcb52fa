using System.Text;
using static Fsw.Ground.Reporting.Markup;

namespace Fsw.Ground.Reporting;

/// <summary>A chart in inline SVG. Places across it run from 0 to 1, and heights are values on its axis.</summary>
internal sealed class Plot
{
    private const int HeightPx = 200;
    private const int LeftMarginPx = 46;
    private const int RightMarginPx = 14;
    private const int TopMarginPx = 8;
    private const int BottomMarginPx = 36;
    private const double DotRadiusPx = 3.2;

    // A mark's number ends a little left of the chart, and its baseline lies a little below its grid line.
    private const int MarkEndXPx = LeftMarginPx - 6;
    private const int MarkDropPx = 4;

    // The baselines of the labels below the chart, and of the title below them.
    private const int LabelYPx = HeightPx - BottomMarginPx + 16;
    private const int AxisTitleYPx = HeightPx - 4;

    private readonly StringBuilder _shapes = new();
    private readonly Axis _axis;
    private readonly int _widthPx;

    public Plot(Axis axis, int widthPx)
    {
        _axis = axis;
        _widthPx = widthPx;
        foreach (double mark in axis.Marks)
        {
            Add($"""<path class="grid" d="M{LeftMarginPx} {Y(mark):0.#}H{X(1)}"/>""");
            Add($"""<text x="{MarkEndXPx}" y="{Y(mark) + MarkDropPx:0.#}" text-anchor="end">{mark:0.######}</text>""");
        }
    }

    /// <summary>The place of one of several things that share the width evenly.</summary>
    public static double MiddleOfColumn(int column, int columns) => (column + 0.5) / columns;

    /// <summary>The ends of a line right across a chart.</summary>
    public static (double Place, double Value)[] Level(double value) => [(0, value), (1, value)];

    public void Label(double place, string text) =>
        Add($"""<text x="{X(place):0.#}" y="{LabelYPx}" text-anchor="middle">{Escape(text)}</text>""");

    public void Line(string style, string title, IEnumerable<(double Place, double Value)> points)
    {
        string corners = Each(points, point => $"{X(point.Place):0.#},{Y(point.Value):0.#} ");
        AddShape("polyline", style, $"points=\"{corners}\"", title);
    }

    public void Dot(string style, string title, double place, double value) =>
        AddShape("circle", style, $"cx=\"{X(place):0.#}\" cy=\"{Y(value):0.#}\" r=\"{DotRadiusPx}\"", title);

    /// <param name="width">As a fraction of the chart's.</param>
    public void Bar(string style, string title, double place, double width, double value)
    {
        double leftPx = X(place - (width / 2));
        double widthPx = X(width) - X(0);
        double topPx = Y(value);
        double heightPx = Y(0) - topPx;
        string geometry = $"x=\"{leftPx:0.##}\" width=\"{widthPx:0.##}\" y=\"{topPx:0.#}\" height=\"{heightPx:0.#}\"";
        AddShape("rect", style, geometry, title);
    }

    /// <param name="across">What the horizontal axis counts.</param>
    /// <param name="legend">Markup that says what the colours mean.</param>
    public string Figure(string style, string caption, string across, string legend = "")
    {
        string svgTag = $"""<svg viewBox="0 0 {_widthPx} {HeightPx}" role="img" aria-label="{Escape(caption)}">""";
        string axisTitle = $"""<text x="{X(0.5)}" y="{AxisTitleYPx}" text-anchor="middle">{Escape(across)}</text>""";
        return $"""
            <figure class="{style}"><figcaption>{Escape(caption)}</figcaption>
            {svgTag}{_shapes}{axisTitle}</svg>{legend}</figure>

            """;
    }

    /// <param name="title">What shows when the pointer rests on it.</param>
    private void AddShape(string element, string style, string geometry, string title) =>
        Add($"""<{element} class="{style}" {geometry}><title>{Escape(title)}</title></{element}>""");

    private void Add(string markup) => _shapes.Append(markup);

    private double X(double place) => LeftMarginPx + (place * (_widthPx - LeftMarginPx - RightMarginPx));

    private double Y(double value) =>
        HeightPx - BottomMarginPx - (_axis.Place(value) * (HeightPx - TopMarginPx - BottomMarginPx));
}
