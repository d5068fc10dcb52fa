using System.Globalization;
using System.Text.RegularExpressions;
using Fsw.Ground.Fleets.Watching;
using Fsw.Ground.Networks;
using Fsw.Ttc.Dictionary;

namespace Fsw.OperatorConsole.Views;

/// <summary>An event in few words: names stand in place of numbers, and dates in place of a plan's seconds.</summary>
internal static partial class EventText
{
    public static string Of(FleetEvent raised, NodeNames names, FleetPlan? plan)
    {
        var message = raised.Message;
        var values = message.Values.ToDictionary(each => $"{{{each.Field.Name}}}");

        // In one pass, since a name may itself look like a field in braces.
        return Placeholder().Replace(message.Type.Meaning, found => Show(values[found.Value]));

        string Show((Field Field, object Value) each)
        {
            if (each.Field.Name is "link" or "outage")
                return Mention().Replace((string)each.Value, Meaning);
            if (each.Field.IsNode && each.Value is ulong node and <= long.MaxValue)
                return node == 0 ? "none" : names.NameOrNumber((long)node);
            return each.Field.Show(each.Value);
        }

        string Meaning(Match mention)
        {
            long Number(string group) => long.Parse(mention.Groups[group].ValueSpan, CultureInfo.InvariantCulture);

            if (mention.Groups["terminal"].Success)
                return $"{names.NameOrNumber(Number("node"))} T{Number("terminal")}";
            if (mention.Groups["node"].Success)
                return names.NameOrNumber(Number("node"));

            // The seconds of an event from before this plan count from another start.
            if (plan is null || raised.Time < plan.Start)
                return $"from second {Number("start")} to {Number("end")} of its plan";
            return $"from {plan.Start.PlusSeconds(Number("start"))} to {plan.Start.PlusSeconds(Number("end"))}";
        }
    }

    [GeneratedRegex(@"\{\w+\}")]
    private static partial Regex Placeholder();

    // How the flight code writes a span, a terminal and a node: "[600, 900)", "5/1" and "node 5".
    [GeneratedRegex(
        @"\[(?<start>-?[0-9]{1,10}), (?<end>-?[0-9]{1,10})\)"
            + "|(?<node>[0-9]{1,18})/(?<terminal>[0-9]{1,3})|node (?<node>[0-9]{1,18})"
    )]
    private static partial Regex Mention();
}
