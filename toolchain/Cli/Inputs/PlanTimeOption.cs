using System.CommandLine;
using System.CommandLine.Parsing;
using Fsw.Astro;
using Fsw.Ground;
using Fsw.UserInput;

namespace Fsw.Cli.Inputs;

/// <summary>An option for a time in a plan. Both its names, as --until-s and --until, take either form.</summary>
internal sealed class PlanTimeOption
{
    private readonly int _minS;
    private readonly int _maxS;

    /// <param name="name">Without the "-s".</param>
    public PlanTimeOption(string name, string description, int minS, int maxS)
    {
        _minS = minS;
        _maxS = maxS;
        Option = new($"{name}-s", name)
        {
            Description = $"{description}: seconds from the plan's start, or a date in UTC",
            HelpName = "seconds|time",
            CustomParser = Parse,
        };
    }

    public Option<PlanTime?> Option { get; }

    /// <summary>Whether seconds may have a fraction. If not, a date's is dropped.</summary>
    public bool TakesFractions { get; init; }

    /// <summary>Null unless it is given.</summary>
    public double? Seconds(ParseResult given, Instant? epoch)
    {
        if (given.GetValue(Option) is not { } time)
            return null;

        string name = NameAsTyped(given.GetResult(Option));
        double exactS = time.SecondsFrom(epoch) ?? throw new InvalidDataException(PlanTime.LacksStart(name));
        double seconds = TakesFractions ? exactS : Math.Floor(exactS);
        if (IsInRange(seconds))
            return seconds;

        string side = seconds < _minS ? "after" : "nearer to";
        throw new InvalidDataException($"{name} is {time}, expected a time {side} the plan's start, {epoch}");
    }

    private string NameAsTyped(OptionResult? result) => result?.IdentifierToken?.Value ?? Option.Name;

    private bool IsInRange(double seconds) => seconds >= _minS && seconds <= _maxS;

    private PlanTime? Parse(ArgumentResult result)
    {
        string text = result.Tokens[0].Value;
        if (PlanTime.Parse(text) is { } time)
        {
            bool hasFraction = !double.IsInteger(time.Seconds);
            if (time.Date is not null || (IsInRange(time.Seconds) && (TakesFractions || !hasFraction)))
                return time;
        }

        string name = NameAsTyped(result.Parent as OptionResult);
        result.AddError($"{name} is \"{text}\", expected {_minS} to {_maxS}, or {UtcText.Expected}");
        return null;
    }
}
