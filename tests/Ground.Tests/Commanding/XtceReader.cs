using System.Globalization;
using System.Text;
using System.Xml.Linq;
using Fsw.Astro;

namespace Fsw.Ground.Tests.Commanding;

/// <summary>A small ground system, which knows nothing of the packets but what an XTCE file says.</summary>
internal sealed class XtceReader
{
    private readonly XElement _root;

    public XtceReader(string xtce)
    {
        _root = XElement.Parse(xtce);
        foreach (var element in _root.DescendantsAndSelf())
            element.Name = element.Name.LocalName;
    }

    public IEnumerable<XElement> All(string set) => _root.Descendants(set).Elements();

    public XElement Named(string set, string name) => All(set).Single(element => Text(element, "name") == name);

    /// <param name="given">By argument: a number, a label, a time, bytes, or a function of the bytes before.</param>
    /// <exception cref="ArgumentOutOfRangeException">A value is outside its valid range.</exception>
    public byte[] Build(string command, IReadOnlyDictionary<string, object> given)
    {
        var lineage = Lineage(command);
        var arguments = lineage.Elements("ArgumentList").Elements().ToDictionary(each => Text(each, "name"));
        var assigned = lineage
            .Descendants("ArgumentAssignment")
            .ToDictionary(each => Text(each, "argumentName"), each => Text(each, "argumentValue"));
        Assert.Empty(given.Keys.Except(arguments.Keys.Except(assigned.Keys)));

        List<bool> bits = [];
        foreach (var entry in CommandEntries(lineage[^1].Element("CommandContainer")!))
        {
            if (entry.Name == "FixedValueEntry")
            {
                bits.AddRange(BitsOf(Convert.FromHexString(Text(entry, "binaryValue"))).TakeLast(SizeOf(entry)));
                continue;
            }

            string name = Text(entry, "argumentRef");
            var argument = arguments[name];
            object value = given.GetValueOrDefault(name)
                ?? assigned.GetValueOrDefault(name)
                ?? Text(argument, "initialValue");
            bits.AddRange(Encode(Named("ArgumentTypeSet", Text(argument, "argumentTypeRef")), value, bits));
        }

        return BytesOf(bits);
    }

    /// <summary>The container that a packet is, and its values. It must fill the packet, and have a good CRC.</summary>
    public (string Container, Dictionary<string, object> Values) Read(byte[] packet)
    {
        var bits = BitsOf(packet);
        Dictionary<string, object> values = [];
        var container = All("ContainerSet").Single(each => each.Element("BaseContainer") is null);
        int at = 0;
        while (true)
        {
            foreach (var entry in container.Element("EntryList")!.Elements())
            {
                at += (int?)entry.Element("LocationInContainerInBits")?.Element("FixedValue") ?? 0;
                string name = Text(entry, "parameterRef");
                values.Add(name, Decode(TypeOf(name), bits, ref at, values));
            }

            if ((bool?)container.Attribute("abstract") != true)
                break;
            container = Assert.Single(All("ContainerSet"), each => Extends(each, container, values));
        }

        Assert.Equal(bits.Count, at);
        return (Text(container, "name"), values);
    }

    /// <summary>The kinds of a command's verifiers that some values satisfy.</summary>
    public IEnumerable<string> Verify(string command, Dictionary<string, object> values) =>
        Lineage(command)
            .Elements("VerifierSet")
            .Elements()
            .Where(verifier => Holds(verifier.Element("BooleanExpression")!.Elements().Single(), values))
            .Select(verifier => verifier.Name.LocalName);

    /// <summary>The level of the alarm that a parameter's value raises.</summary>
    public string AlarmOf(string parameter, object value)
    {
        var type = TypeOf(parameter);
        var byLabel = type.Descendants("EnumerationAlarm")
            .Where(alarm => Text(alarm, "enumerationLabel").Equals(value));
        var byLimit = type.Descendants("StaticAlarmRanges").Elements().Where(range => !IsWithin(range, value));
        return byLabel
            .Select(alarm => Text(alarm, "alarmLevel"))
            .Concat(byLimit.Select(range => range.Name.LocalName[..^"Range".Length].ToLowerInvariant()))
            .LastOrDefault("normal");
    }

    public XElement TypeOf(string parameter) =>
        Named("ParameterTypeSet", Text(Named("ParameterSet", parameter), "parameterTypeRef"));

    private static string Text(XElement element, string attribute) => element.Attribute(attribute)!.Value;

    private static int SizeOf(XElement element) => (int)element.Attribute("sizeInBits")!;

    private static decimal Number(object value) => Convert.ToDecimal(value, CultureInfo.InvariantCulture);

    private static bool IsWithin(XElement range, object value) =>
        !(Number(value) < (decimal?)range.Attribute("minInclusive"))
        && !(Number(value) > (decimal?)range.Attribute("maxInclusive"));

    private static List<bool> BitsOf(byte[] bytes) => [.. bytes.SelectMany(each => BitsOf(each, 8))];

    private static IEnumerable<bool> BitsOf(ulong value, int count) =>
        Enumerable.Range(1, count).Select(place => ((value >> (count - place)) & 1) == 1);

    private static ulong WholeOf(IEnumerable<bool> bits) =>
        bits.Aggregate(0UL, (value, bit) => (value << 1) | (bit ? 1UL : 0));

    private static byte[] BytesOf(IEnumerable<bool> bits) => [.. bits.Chunk(8).Select(octet => (byte)WholeOf(octet))];

    private static XElement EncodingOf(XElement type) =>
        type.Descendants().Single(each => each.Name.LocalName.EndsWith("DataEncoding", StringComparison.Ordinal));

    private static double TickS(XElement type)
    {
        Assert.Equal("UNIX", type.Element("ReferenceTime")!.Element("Epoch")!.Value);
        return (double)type.Element("Encoding")!.Attribute("scale")!;
    }

    private static ulong CrcOf(XElement crc, IEnumerable<bool> bits)
    {
        int width = (int)crc.Attribute("width")!;
        ulong polynomial = Convert.ToUInt64(crc.Element("Polynomial")!.Value, 16);
        ulong remainder = Convert.ToUInt64(crc.Element("InitRemainder")!.Value, 16);
        foreach (bool bit in bits.Skip((int)crc.Attribute("bitsFromReference")!))
        {
            bool top = remainder >> (width - 1) == 1;
            remainder = (remainder << 1) & ((1UL << width) - 1);
            if (top != bit)
                remainder ^= polynomial;
        }

        return remainder;
    }

    private static IEnumerable<bool> Encode(XElement type, object value, List<bool> before)
    {
        var encoding = EncodingOf(type);
        if (type.Name == "BinaryArgumentType")
        {
            byte[] bytes = value switch
            {
                Func<byte[], byte[]> fill => fill(BytesOf(before)),
                string hex => Convert.FromHexString(hex),
                _ => (byte[])value,
            };
            Assert.Equal((int)encoding.Descendants("FixedValue").Single(), 8 * bytes.Length);
            return BitsOf(bytes);
        }

        if (!type.Descendants("ValidRange").All(range => IsWithin(range, value)))
            throw new ArgumentOutOfRangeException(Text(type, "name"));
        ulong raw = type.Name.LocalName switch
        {
            _ when encoding.Descendants("CRC").SingleOrDefault() is { } crc => CrcOf(crc, before),
            "EnumeratedArgumentType" => (ulong)
                type.Descendants("Enumeration").Single(each => Text(each, "label").Equals(value)).Attribute("value")!,
            "FloatArgumentType" => BitConverter.DoubleToUInt64Bits((double)Number(value)),
            "AbsoluteTimeArgumentType" => (ulong)Math.Round(((Instant)value).UnixMicroseconds / (1e6 * TickS(type))),
            _ => (ulong)Number(value),
        };
        return BitsOf(raw, SizeOf(encoding));
    }

    private static object Decode(XElement type, List<bool> packet, ref int at, Dictionary<string, object> values)
    {
        var encoding = EncodingOf(type);
        int size = SizeOf(encoding, values);
        var bits = packet.GetRange(at, size);
        ulong raw = WholeOf(bits);
        if (encoding.Descendants("CRC").SingleOrDefault() is { } crc)
            Assert.Equal(CrcOf(crc, packet.Take(at)), raw);
        at += size;

        object value = type.Name.LocalName switch
        {
            "EnumeratedParameterType" => Text(
                type.Descendants("Enumeration").Single(each => (ulong)each.Attribute("value")! == raw),
                "label"
            ),
            "FloatParameterType" => BitConverter.UInt64BitsToDouble(raw),
            "AbsoluteTimeParameterType" => new Instant((long)Math.Round(raw * (1e6 * TickS(type)))),
            "StringParameterType" => Encoding.GetEncoding(Text(encoding, "encoding")).GetString(BytesOf(bits)),
            "BinaryParameterType" => BytesOf(bits),
            _ => raw,
        };
        Assert.All(type.Elements("ValidRange"), range => Assert.True(IsWithin(range, value), Text(type, "name")));
        return value;
    }

    private static int SizeOf(XElement encoding, Dictionary<string, object> values)
    {
        if (encoding.Descendants("DynamicValue").SingleOrDefault() is not { } size)
            return (int?)encoding.Attribute("sizeInBits") ?? (int)encoding.Descendants("FixedValue").Single();
        object units = values[Text(size.Element("ParameterInstanceRef")!, "parameterRef")];
        return (int)Number(units) * (int)size.Element("LinearAdjustment")!.Attribute("slope")!;
    }

    private static bool Extends(XElement container, XElement parent, Dictionary<string, object> values) =>
        container.Element("BaseContainer") is { } link
        && Text(link, "containerRef") == Text(parent, "name")
        && link.Descendants("Comparison").All(each => $"{values[Text(each, "parameterRef")]}" == Text(each, "value"));

    private static bool Holds(XElement expression, Dictionary<string, object> values)
    {
        if (expression.Name == "ANDedConditions")
            return expression.Elements().All(each => Holds(each, values));
        if (expression.Name == "ORedConditions")
            return expression.Elements().Any(each => Holds(each, values));

        string Operand(XElement operand) =>
            operand.Name == "Value" ? operand.Value : $"{values[Text(operand, "parameterRef")]}";

        Assert.Equal("==", expression.Element("ComparisonOperator")!.Value);
        return Operand(expression.Elements().First()) == Operand(expression.Elements().Last());
    }

    /// <summary>The commands that one extends, from the first, and then itself.</summary>
    private List<XElement> Lineage(string command)
    {
        var element = Named("MetaCommandSet", command);
        var parent = element.Element("BaseMetaCommand");
        return parent is null ? [element] : [.. Lineage(Text(parent, "metaCommandRef")), element];
    }

    private IEnumerable<XElement> CommandEntries(XElement container)
    {
        var own = container.Element("EntryList")!.Elements();
        if (container.Element("BaseContainer") is not { } link)
            return own;
        var parent = _root
            .Descendants("CommandContainer")
            .Single(each => Text(each, "name") == Text(link, "containerRef"));
        return CommandEntries(parent).Concat(own);
    }
}
