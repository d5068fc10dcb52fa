using System.Xml.Linq;
using Fsw.Ground.Commanding;
using Fsw.Support;
using Fsw.Ttc.Board;
using Fsw.Ttc.Dictionary;

namespace Fsw.Ground.Tests.Commanding;

public class DictionaryTests
{
    private static readonly XElement Xtce = XElement.Parse(XtceDocument.Write());

    [Fact]
    public void The_manual_s_page_is_what_fsw_dictionary_prints() =>
        Assert.Equal(
            DictionaryPage.Markdown(),
            File.ReadAllText(Path.Combine(Repository.Root, "docs", "dictionary.md"))
        );

    [Fact]
    public void Reading_a_packet_by_the_XTCE_alone_gives_its_fields()
    {
        byte[] packet = new TelemetrySource().Packet(
            Events.ConstraintMissed.With(2001, "fairness", 0.5, 0.95),
            SamplePlans.Epoch
        );
        Dictionary<string, ulong> values = [];
        int bit = 0;
        foreach (string parameter in ParametersOf("event_constraint_missed"))
        {
            var encoding = Named("ParameterTypeSet", parameter).Elements().First();
            int bits = (int?)encoding.Attribute("sizeInBits")
                ?? (8 * (int)values[(string)encoding.Descendants().Attributes("parameterRef").Single()]);
            values[parameter] = Enumerable
                .Range(bit, bits)
                .Aggregate(0ul, (value, at) => (value << 1) | (uint)((packet[at / 8] >> (7 - (at % 8))) & 1));
            bit += bits;
        }

        Assert.Equal(8 * packet.Length, bit);
        Assert.Equal(
            (100ul, 16ul, (ulong)SamplePlans.Epoch.UnixSeconds, 2001ul),
            (values["apid"], values["id"], values["time_seconds"], values["event_constraint_missed_node"])
        );
        Assert.Equal(0.95, BitConverter.UInt64BitsToDouble(values["event_constraint_missed_wanted"]));
    }

    [Fact]
    public void Every_name_in_the_XTCE_is_its_own()
    {
        var sets = Xtce.Descendants()
            .Where(element => element.Name.LocalName.EndsWith("Set", StringComparison.Ordinal));
        foreach (var set in sets)
            Assert.Distinct(set.Elements().Select(element => (string)element.Attribute("name")!));
    }

    private static XElement Named(string set, string name) =>
        Xtce.Descendants(Xtce.Name.Namespace + set)
            .Elements()
            .Single(element => (string?)element.Attribute("name") == name);

    private static IEnumerable<string> ParametersOf(string container)
    {
        var element = Named("ContainerSet", container);
        var inherited = (string?)element.Elements().Attributes("containerRef").SingleOrDefault() is { } parent
            ? ParametersOf(parent)
            : [];
        return inherited.Concat(
            element.Elements().First().Elements().Select(entry => (string)entry.Attribute("parameterRef")!)
        );
    }
}
