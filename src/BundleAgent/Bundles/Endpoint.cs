using System.Formats.Cbor;
using System.Globalization;

namespace Fsw.BundleAgent.Bundles;

/// <summary>An endpoint ID of RFC 9171 section 4.2.5: ipn:NODE.SERVICE, dtn://NODE/DEMUX or dtn:none.</summary>
/// <param name="Name">What follows "dtn:", or null in the ipn scheme.</param>
public readonly record struct Endpoint(long Node, long Service, string? Name = null)
{
    public const string Expected = "an endpoint, such as ipn:9001.1 or dtn://ground/inbox";

    private const int DtnScheme = 1;
    private const int IpnScheme = 2;
    private const int MostNameLength = 1024;

    public static Endpoint None { get; } = new(0, 0, "none");

    public bool IsNone => this == None || (Name is null && Node == 0);

    /// <summary>The node's name in the dtn scheme, or null.</summary>
    public string? NodeName => Name is ['/', '/', ..] ? Name[2..Name.IndexOf('/', 2)] : null;

    /// <summary>Gives null for text that is no endpoint.</summary>
    public static Endpoint? Parse(string text)
    {
        if (text.StartsWith("dtn:", StringComparison.Ordinal))
            return text == "dtn:none" || IsName(text[4..]) ? new(0, 0, text[4..]) : null;
        return
            text.StartsWith("ipn:", StringComparison.Ordinal)
            && text[4..].Split('.') is [var node, var service]
            && ulong.TryParse(node, NumberStyles.None, null, out ulong nodeNumber)
            && ulong.TryParse(service, NumberStyles.None, null, out ulong serviceNumber)
            ? new((long)nodeNumber, (long)serviceNumber)
            : null;
    }

    public override string ToString() => Name is null ? $"ipn:{(ulong)Node}.{(ulong)Service}" : $"dtn:{Name}";

    internal static Endpoint Read(CborReader reader)
    {
        if (reader.ReadStartArray() != 2)
            throw new InvalidDataException("an endpoint is not a pair of scheme and name");
        var endpoint = reader.ReadUInt64() switch
        {
            DtnScheme when reader.PeekState() == CborReaderState.UnsignedInteger => reader.ReadUInt64() == 0
                ? None
                : throw new InvalidDataException("a dtn endpoint is a number other than 0"),
            DtnScheme => reader.ReadTextString() is var name && IsName(name)
                ? new(0, 0, name)
                : throw new InvalidDataException("a dtn endpoint is not of the form //NODE/DEMUX"),
            IpnScheme => ReadNumbers(reader),
            var scheme => throw new InvalidDataException(
                $"an endpoint has scheme {scheme}, expected 1 (dtn) or 2 (ipn)"
            ),
        };
        reader.ReadEndArray();
        return endpoint;
    }

    internal void Write(CborWriter writer)
    {
        writer.WriteStartArray(2);
        writer.WriteInt32(Name is null ? IpnScheme : DtnScheme);
        if (Name is null)
            writer.WritePair((ulong)Node, (ulong)Service);
        else if (this == None)
            writer.WriteInt32(0);
        else
            writer.WriteTextString(Name);
        writer.WriteEndArray();
    }

    private static Endpoint ReadNumbers(CborReader reader)
    {
        var (node, service) = reader.ReadPair();
        return new((long)node, (long)service);
    }

    private static bool IsName(string name) =>
        name is ['/', '/', not '/', ..]
        && name.Length <= MostNameLength
        && name.IndexOf('/', 2) > 0
        && !name.AsSpan().ContainsAnyExceptInRange('!', '~');
}
