using System.Text;
using static Fsw.Ground.Reporting.Markup;

namespace Fsw.Ground.Reporting;

/// <summary>A chart in inline SVG. Places across it run from 0 to 1, and heights are values on its axis.</summary>
internal sealed class Plot
{
    private const int Height = 200,
        Left = 46,
        Right = 14,
        Top = 8,
        Bottom = 36;

    private readonly StringBuilder _marks = new();
    private readonly Axis _axis;
    private readonly int _width;

    public Plot(Axis axis, int width)
    {
        (_axis, _width) = (axis, width);
        foreach (double mark in axis.Marks)
        {
            Add(
                $"""<path class="grid" d="M{Left} {Y(mark):0.#}H{X(1)}"/><text x="{Left - 6}" y="{Y(mark) + 4:0.#}" text-anchor="end">{mark:0.######}</text>"""
            );
        }
    }

    public void Label(double place, string text) =>
        Add($"""<text x="{X(place):0.#}" y="{Height - Bottom + 16}" text-anchor="middle">{Text(text)}</text>""");

    public void Line(string style, string title, IEnumerable<(double Place, double Value)> points) =>
        Add(
            $"""<polyline class="{style}" points="{Each(points, point => $"{X(point.Place):0.#},{Y(point.Value):0.#} ")}"><title>{Text(title)}</title></polyline>"""
        );

    public void Dot(string style, string title, double place, double value) =>
        Add(
            $"""<circle class="{style}" cx="{X(place):0.#}" cy="{Y(value):0.#}" r="3.2"><title>{Text(title)}</title></circle>"""
        );

    public void Bar(string style, string title, double place, double width, double value) =>
        Add(
            $"""<rect class="{style}" x="{X(place - (width / 2)):0.##}" width="{X(width) - X(0):0.##}" y="{Y(value):0.#}" height="{Y(0) - Y(value):0.#}"><title>{Text(title)}</title></rect>"""
        );

    /// <param name="keys">Markup that says what the colours mean.</param>
    public string Figure(string style, string caption, string across, string keys = "") =>
        $"""
            <figure class="{style}"><figcaption>{Text(caption)}</figcaption>
            <svg viewBox="0 0 {_width} {Height}" role="img" aria-label="{Text(caption)}">{_marks}<text x="{X(
                0.5
            )}" y="{Height - 4}" text-anchor="middle">{Text(across)}</text></svg>{keys}</figure>

            """;

    private void Add(string markup) => _marks.Append(markup);

    private double X(double place) => Left + (place * (_width - Left - Right));

    private double Y(double value) => Height - Bottom - (_axis.Place(value) * (Height - Top - Bottom));
}
