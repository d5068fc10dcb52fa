using System.Xml.Linq;

namespace Fsw.Ground.Commanding.Xtce;

/// <summary>A parameter or an argument, with its type.</summary>
internal sealed record XtceItem(string Name, XElement Type)
{
    public string TypeName => Type.Attribute("name")!.Value;

    public string? Description { get; init; }

    /// <summary>For an argument, the value that it has unless the operator gives one.</summary>
    public object? InitialValue { get; init; }

    /// <summary>Where a parameter starts, from the end of the one before. Less than 0 reads bits again.</summary>
    public int OffsetBits { get; init; }
}
