using System.CommandLine;
using Fsw.BundleAgent.Bundles;
using Fsw.Ground.Networks;
using Fsw.UserInput;

namespace Fsw.Cli;

/// <summary>--network, for a command that needs only the names in that file.</summary>
internal sealed class NamesOption
{
    private const string IpnPrefix = "ipn:";
    private const string Variable = "FSW_NETWORK_FILE";

    private NodeNames? _read;

    public Option<string> Option { get; } =
        new("--network")
        {
            Description = $"A network file, for the names of its nodes [default: ${Variable}]",
            HelpName = "file",
        };

    /// <summary>The end of a refusal of a text that is no node.</summary>
    public static string Hint(NodeNames names, string text) =>
        names.All.Count == 0 ? "a name needs --network, with a file that has it under names" : names.Hint(text);

    /// <summary>None unless a file is given. The command's messages get them too.</summary>
    public NodeNames Read(ParseResult given)
    {
        string? path = given.GetValue(Option) ?? Environment.GetEnvironmentVariable(Variable);
        if (string.IsNullOrEmpty(path))
            return NodeNames.None;

        // The file may be a pipe, which can be read only once.
        _read ??= NetworkReader.Read(path).NodeNames;
        Messages.Legend = Messages.Legend with { Names = _read };
        return _read;
    }

    /// <summary>An endpoint, whose node may be a name: ipn:Hilltop.1, or just Hilltop.1.</summary>
    public Endpoint ReadEndpoint(ParseResult given, string typed)
    {
        var names = Read(given);
        if (Endpoint.Parse(typed) is { } plain)
            return plain;

        string refusal = $"\"{typed}\" is not {Endpoint.Expected}";
        string rest = typed.StartsWith(IpnPrefix, StringComparison.Ordinal) ? typed[IpnPrefix.Length..] : typed;
        if (names.IdNamed(rest) is not null)
            throw new UsageException($"{refusal}; add the number of a service, as in \"{typed}.1\"");

        int dotAt = rest.LastIndexOf('.');
        string name = rest[..Math.Max(0, dotAt)];
        if (names.IdNamed(name) is { } node)
            return Endpoint.Parse($"{IpnPrefix}{node}{rest[dotAt..]}") ?? throw new UsageException(refusal);
        throw new UsageException(name.Any(char.IsLetter) ? $"{refusal}; {Hint(names, name)}" : refusal);
    }
}
