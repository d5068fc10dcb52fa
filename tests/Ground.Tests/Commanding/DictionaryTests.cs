using System.Text;
using Fsw.Astro;
using Fsw.Ground.Commanding;
using Fsw.Scheduler.Plans;
using Fsw.Support;
using Fsw.Ttc.Dictionary;

namespace Fsw.Ground.Tests.Commanding;

public class DictionaryTests
{
    [Fact]
    public void The_manual_s_page_is_what_fsw_dictionary_prints() =>
        Assert.Equal(
            DictionaryPage.Markdown(),
            File.ReadAllText(Path.Combine(Repository.Root, "docs", "dictionary.md"))
        );

    /// <summary>To mend it, end the name in a unit, or declare the field with Field.Count or Field.Ordinal.</summary>
    [Fact]
    public void Every_number_has_a_known_unit()
    {
        MessageType[] types = [.. Commands.All, .. Reports.All, .. Events.All];
        var unknown = types.SelectMany(
            type => type.Fields.Where(field => field.Unit is null),
            (type, field) => $"{type.Name}.{field.Name}"
        );

        Assert.Equal("", string.Join(", ", unknown));
        Assert.Null(Field.Whole("distance", 4).Unit);
    }

    [Fact]
    public void A_terminal_s_range_is_what_a_plan_allows() =>
        Assert.Equal(new(0, PlanLimits.TerminalsPerNode - 1), Commands.InhibitTerminal.Fields[0].Range);

    /// <summary>No value that a node has come by can stop its status, or make it unreadable.</summary>
    [Fact]
    public void A_report_carries_the_nearest_value_that_it_can()
    {
        var type = RepairMessages.Change;
        var report = type.With(-1L, 0, long.MinValue, -1, new Instant(-1), new Instant(long.MaxValue), 0);

        var read = Message.Decode(Reports.All, type.Service, type.Subtype, report.Encode());

        Assert.Equal((0UL, 0UL, 0UL), (read.Whole("origin"), read.Whole("from"), read.Whole("to")));
        Assert.Equal((0, Instant.LastUnixSecond), (read.Time("start").UnixSeconds, read.Time("end").UnixSeconds));
        Assert.Equal(-2, Events.ClockStepped.With(-2).Number("step_s"));
        Assert.Throws<OverflowException>(() => Commands.InhibitTerminal.With(-1, false));
    }

    /// <summary>Text is cut to its limit in bytes, and never inside a character.</summary>
    [Theory]
    [InlineData("", "a", 600)]
    [InlineData("", "€", 200)]
    [InlineData("a", "€", 199)]
    [InlineData("a", "🛰", 149)]
    public void Long_text_is_cut_between_characters(string lead, string character, int kept)
    {
        string Text(int characters) => lead + string.Concat(Enumerable.Repeat(character, characters));

        byte[] data = Events.PlanRefused.With(Text(1000)).Encode();

        Assert.Equal(Encoding.UTF8.GetBytes(Text(kept)), data[(MessageType.IdBytes + sizeof(ushort))..]);
    }
}
