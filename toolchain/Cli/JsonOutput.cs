using System.CommandLine;
using System.Text.Json;
using Fsw.Ground;
using Fsw.Ground.Networks;

namespace Fsw.Cli;

/// <summary>What the commands that can print their result as JSON have in common.</summary>
internal static class JsonOutput
{
    public static Option<bool> Option() => new("--json") { Description = "Print JSON" };

    /// <summary>Prints one JSON value on standard output, as one line.</summary>
    public static void PrintLine(Action<Utf8JsonWriter> writeValue)
    {
        using var output = Console.OpenStandardOutput();
        using (var json = new Utf8JsonWriter(output))
            writeValue(json);
        output.WriteByte((byte)'\n');
    }

    /// <summary>The same, with each node's name after its number.</summary>
    public static void PrintLine(NodeNames names, Action<Utf8JsonWriter> writeValue)
    {
        using var line = new MemoryStream();
        using (var json = new Utf8JsonWriter(line))
            writeValue(json);
        line.WriteByte((byte)'\n');
        Print(names, line.ToArray());
    }

    /// <summary>Prints finished JSON, with each node's name after its number.</summary>
    public static void Print(NodeNames names, byte[] json)
    {
        byte[] named = JsonNames.AddedTo(json, names);
        using var output = Console.OpenStandardOutput();
        output.Write(named);
    }
}
