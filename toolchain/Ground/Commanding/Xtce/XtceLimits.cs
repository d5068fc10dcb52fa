using System.Xml.Linq;
using Fsw.Ttc.Dictionary;
using static Fsw.Ground.Commanding.Xtce.XtceMarkup;

namespace Fsw.Ground.Commanding.Xtce;

/// <summary>A field's valid range and its alarms.</summary>
internal static class XtceLimits
{
    public static XElement ValidRange(FieldRange range) => Bounds("ValidRange", range.Min, range.Max);

    /// <summary>Null if the field has none.</summary>
    public static XElement? Alarm(Field field)
    {
        if (field.LabelAlarms.Count > 0)
            return Alarm(field.LabelAlarms);
        if (field.LimitAlarms.Count == 0)
            return null;

        var levels = field.LimitAlarms.GroupBy(alarm => alarm.Level).OrderBy(level => level.Key);
        return Element("DefaultAlarm", Element("StaticAlarmRanges", levels.Select(AlarmRange)));
    }

    public static XElement Alarm(IEnumerable<LabelAlarm> alarms) =>
        Element("DefaultAlarm", Element("EnumerationAlarmList", alarms.Select(LabelAlarm)));

    // XTCE names a range for the alarm that is raised outside it.
    private static XElement AlarmRange(IGrouping<AlarmLevel, LimitAlarm> alarms) =>
        Bounds($"{alarms.Key}Range", alarms.Max(alarm => alarm.Min), alarms.Min(alarm => alarm.Max));

    private static XElement LabelAlarm(LabelAlarm alarm) =>
        Element(
            "EnumerationAlarm",
            Attribute("alarmLevel", alarm.Level.ToString().ToLowerInvariant()),
            Attribute("enumerationLabel", alarm.Label)
        );

    private static XElement Bounds(string name, decimal? min, decimal? max) =>
        Element(name, Attribute("minInclusive", min), Attribute("maxInclusive", max));
}
