using Fsw.Scheduler.Plans;

namespace Fsw.Ground.Networks;

/// <summary>A time, [start, end), in which a node makes data at one rate. Spans that overlap add up.</summary>
internal readonly record struct ProductionSpan(int StartS, int EndS, double RateMbps)
{
    /// <summary>The end of a span that has none.</summary>
    public const int Forever = int.MaxValue;

    public static IEnumerable<ProductionSpan> Of(IReadOnlyList<ProductionStep> steps) =>
        steps.Select(
            (step, at) =>
                new ProductionSpan(step.StartS, at + 1 < steps.Count ? steps[at + 1].StartS : Forever, step.RateMbps)
        );

    /// <summary>A step at each second at which the sum of some spans changes.</summary>
    public static ProductionStep[] Sum(IEnumerable<ProductionSpan> spans)
    {
        // Adding and taking away rates would leave rounding behind. Each sum is made afresh from the open spans.
        Queue<ProductionSpan> waiting = new(spans.OrderBy(span => span.StartS));
        int[] edgesS = [.. waiting.SelectMany(span => new[] { span.StartS, span.EndS }).Distinct().Order()];
        List<ProductionSpan> open = [];
        List<ProductionStep> steps = [];
        foreach (int edgeS in edgesS.Where(edgeS => edgeS != Forever))
        {
            open.RemoveAll(span => span.EndS == edgeS);
            while (waiting.Count > 0 && waiting.Peek().StartS == edgeS)
                open.Add(waiting.Dequeue());

            double rateMbps = open.Sum(span => span.RateMbps);
            if (rateMbps != steps.LastOrDefault().RateMbps)
                steps.Add(new(edgeS, rateMbps));
        }

        return [.. steps];
    }
}
