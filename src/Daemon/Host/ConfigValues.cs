using System.Net;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;
using Fsw.UserInput;

namespace Fsw.Daemon.Host;

/// <summary>Reads the kinds of value that several tables of the configuration have.</summary>
internal static class ConfigValues
{
    public static long ReadNode(TomlSection table, string key)
    {
        if (NodeNameIn(table, key) is not { } name)
            return table.Whole(key, least: 1, most: long.MaxValue);
        return NodeNames.Parse(name) ?? throw table.Error(key, $"{key} is \"{name}\", expected {NodeNames.Expected}");
    }

    /// <summary>Null unless the node is given by its ID.</summary>
    public static string? NodeNameIn(TomlSection table, string key) =>
        table.TextOrNull(key) is { } text && NodeNames.IsName(text) ? text : null;

    public static IPEndPoint ReadAddress(TomlSection table, string key, string? absent = null)
    {
        var written = table.Parsed(key, Addresses.Parse, Addresses.Expected, absent);
        return Addresses.Resolve(written);
    }

    public static IPEndPoint? ReadOptionalAddress(TomlSection table, string key) =>
        table.Has(key) ? ReadAddress(table, key) : null;

    /// <summary>
    /// An address that a UDP socket is to send to. A send that fails would look like a lost packet, and nobody would
    /// be told.
    /// </summary>
    public static IPEndPoint ReadDestination(TomlSection table, string key, IPEndPoint from)
    {
        var to = ReadAddress(table, key);
        bool leavesLoopback = IPAddress.IsLoopback(from.Address) && !IPAddress.IsLoopback(to.Address);
        if (to.AddressFamily != from.AddressFamily || leavesLoopback)
            throw table.Error(key, $"{to} cannot be reached from {from}; listen on an address of the same network");
        return to;
    }

    /// <summary>In a form that can be compared with another's.</summary>
    public static string ReadFolder(TomlSection table, string key)
    {
        if (table.Text(key) == "")
            throw table.Error(key, $"{key} is empty, expected a folder");

        string fullPath = Path.GetFullPath(table.Path(key));
        return Path.TrimEndingDirectorySeparator(fullPath);
    }

    /// <summary>
    /// Reads a part that the node can fly without. A mistake in the file is still refused. If a host or a file that it
    /// names is not there, this gives null and adds an event.
    /// </summary>
    public static T? ReadPart<T>(string part, Func<T?> read, List<Message> faults)
        where T : class
    {
        try
        {
            return read();
        }
        catch (IOException error)
        {
            faults.Add(Events.PartLeftOut.With(part, error.Message));
            return null;
        }
    }

    public static LinkKey ReadKey(TomlSection table, string key) => InputFile.ParseKey(table.Path(key), LinkKey.Parse);

    /// <summary>A key of a part that the node can fly without.</summary>
    /// <exception cref="IOException">The file cannot be used, so the part is left out.</exception>
    public static T ReadPartKey<T>(string path, Func<string, T> parse)
    {
        try
        {
            return InputFile.ParseKey(path, parse);
        }
        catch (Exception error) when (error is InvalidDataException or UnauthorizedAccessException)
        {
            throw new IOException(error.Message, error);
        }
    }
}
