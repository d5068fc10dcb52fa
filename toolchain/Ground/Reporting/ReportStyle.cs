namespace Fsw.Ground.Reporting;

internal static class ReportStyle
{
    /// <summary>How many classes there are from s0 on.</summary>
    public const int SeriesColours = 8;

    /// <summary>The series take Okabe and Ito's colours, which most colour-blind readers can tell apart.</summary>
    public const string Css = """

        body { max-width: 1200px; margin: 0 auto; padding: 16px 24px; font: 14px/1.4 system-ui, sans-serif; color: #1c2430; background: #fff }
        header { display: flex; flex-wrap: wrap; gap: 4px 24px; align-items: baseline }
        h1 { font-size: 22px; margin: 0 }
        h2 { font-size: 17px; margin: 20px 0 6px; padding-top: 12px; border-top: 1px solid #d5dae1; overflow-wrap: anywhere }
        nav a { margin-right: 12px; color: #0072b2; display: inline-block }
        small, footer { font-size: 13px; font-weight: normal; color: #5b6675 }
        footer { margin-top: 24px }
        figure { margin: 8px 0; min-width: 0 }
        figcaption { font-weight: 600; margin-bottom: 4px }
        figcaption .key:first-child { margin-left: 16px }
        label, .key { font-weight: normal; white-space: nowrap; display: inline-block; margin-right: 14px }
        .key i { display: inline-block; width: 11px; height: 11px; margin-right: 5px; border-radius: 2px; background: currentColor }
        .key i.bound, .key i.tight, .key i.direct {
          width: 18px; height: 3px; background: none; border-top: 2px dashed; border-radius: 0 }
        .key i.tight { border-top-style: solid }
        .key i.direct { border-top-style: dotted }
        .three, .two { display: grid; gap: 0 20px; grid-template-columns: repeat(auto-fit, minmax(min(100%, 320px), 1fr)) }
        .scroll { overflow-x: auto }
        table { border-collapse: collapse; width: 100%; font-size: 13px; font-variant-numeric: tabular-nums; margin-bottom: 8px }
        th, td { padding: 2px 6px; text-align: right; border-bottom: 1px solid #e6e9ee }
        th:first-child, td:first-child { text-align: left }
        thead th { vertical-align: bottom; font-weight: 600; font-size: 12px }
        summary { cursor: pointer; padding: 2px 0 }
        summary em { margin-left: 12px; color: #b34700 }
        svg { display: block; width: 100% }
        svg text { font-size: 11px; fill: #5b6675 }
        polyline { fill: none; stroke: currentColor; stroke-width: 1.6; stroke-linejoin: round }
        circle, rect { fill: currentColor }
        .grid { stroke: #e6e9ee }
        .bound { color: #1c2430; stroke-dasharray: 5 4; stroke-width: 1 }
        .tight { color: #1c2430; stroke-width: 0.7 }
        .direct { color: #5b6675; stroke-dasharray: 1.5 3 }
        .s0 { color: #0072b2 } .s1 { color: #d55e00 } .s2 { color: #009e73 } .s3 { color: #e69f00 }
        .s4 { color: #cc79a7 } .s5 { color: #56b4e9 } .s6 { color: #555 } .s7 { color: #b8ad1d }
        .served, .data { color: #8dbfe0 } .acquisition, .lacking { color: #f09a1a } .slew { color: #5a1080 }
        .beacon { color: #009e73 } .pass { color: #b9c2ce } .link { color: #0072b2 }
        .skies { display: grid; gap: 0 16px; grid-template-columns: repeat(auto-fill, minmax(260px, 1fr)) }
        .sky path { fill: none; stroke: currentColor; stroke-width: 0.5; stroke-linecap: round }
        .sky path.link { stroke-width: 1 } .sky path:hover { color: #d55e00; stroke-width: 2 }
        .sky circle { fill: none; stroke: #d5dae1; stroke-width: 0.6 }
        .sky text { font-size: 8px; text-anchor: middle } .sky .ring { font-size: 6px }
        .rows { padding-right: 12px }
        .timelines:has(:checked) .rows { width: 1200% }
        .row { display: grid; grid-template-columns: 130px 1fr; align-items: center; font-size: 11px }
        .row > span { position: sticky; left: 0; z-index: 1; background: #fff; white-space: nowrap; overflow: hidden; text-overflow: ellipsis }
        .row svg { height: 11px; background: #f3f5f8 }
        .row path { stroke: currentColor; stroke-width: 1 }
        .hours { position: relative; height: 16px; white-space: nowrap }
        .hours b { position: absolute; transform: translateX(-50%); font-weight: normal; color: #5b6675 }
        .hours b:first-child { transform: none }

        """;
}
