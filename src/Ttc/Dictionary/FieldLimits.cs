namespace Fsw.Ttc.Dictionary;

/// <summary>The values that a field can have, both ends included. A decimal holds any 64-bit number.</summary>
public sealed record FieldRange(decimal Min, decimal Max);

/// <summary>How much a value should concern an operator, in XTCE's words.</summary>
public enum AlarmLevel
{
    Watch,
    Warning,
    Critical,
}

/// <summary>An alarm that a ground system raises while a number is out of limits. A null limit is none.</summary>
public sealed record LimitAlarm(AlarmLevel Level, decimal? Min, decimal? Max);

/// <summary>An alarm that a ground system raises while a choice has a certain label.</summary>
public sealed record LabelAlarm(AlarmLevel Level, string Label);
