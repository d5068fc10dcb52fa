using System.Xml.Linq;
using Fsw.Ttc.Dictionary;

namespace Fsw.Ground.Commanding.Xtce;

/// <summary>XTCE's elements, and the names that the dictionary's entries have in them.</summary>
internal static class XtceMarkup
{
    /// <summary>Ends the name of the parameter that holds a text's length.</summary>
    public const string LengthSuffix = "_bytes";

    private static readonly XNamespace Namespace = "http://www.omg.org/spec/XTCE/20180204";

    /// <param name="content">Attributes, elements and sequences of them. A null is left out.</param>
    public static XElement Element(string name, params object?[] content) => new(Namespace + name, content);

    /// <summary>Null for a null value.</summary>
    public static XAttribute? Attribute(string name, object? value) => value is null ? null : new(name, value);

    public static XAttribute Name(string name) => new("name", name);

    public static XAttribute SizeInBits(int bits) => new("sizeInBits", bits);

    public static XAttribute? Description(string? text) => Attribute("shortDescription", text);

    public static string NameOf(MessageType type) => type.Service == Events.Service ? $"event_{type.Name}" : type.Name;

    public static string NameOf(MessageType type, Field field) => $"{NameOf(type)}_{field.Name}";
}
