using System.CommandLine;
using System.Text;
using Fsw.Ttc.Packets;
using Fsw.UserInput;

namespace Fsw.Cli.Commanding;

internal sealed class KeyCommand
{
    public const string DefaultFile = "fsw.key";

    private readonly Option<string> _output = new("--output", "-o")
    {
        Description = "The key file to write",
        DefaultValueFactory = _ => DefaultFile,
        HelpName = "file",
    };

    public static Command Create()
    {
        var key = new KeyCommand();
        var command = CommandLine.Command(
            "key",
            "Make a key for one daemon's command link.",
            "fsw key -o relay.key",
            key._output
        );
        return command.Doing(key.Run);
    }

    /// <summary>Makes a key, in a file that must not exist.</summary>
    public static void WriteNew(string path)
    {
        using var file = CreatePrivate(path);
        var key = LinkKey.Generate();
        file.Write(Encoding.ASCII.GetBytes(key.ToText()));
        file.Flush(flushToDisk: true);
    }

    /// <summary>A new file that only its owner can read.</summary>
    private static FileStream CreatePrivate(string path)
    {
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        return new(path, options);
    }

    private void Run(ParseResult given)
    {
        string path = given.GetRequiredValue(_output);
        if (Path.Exists(path))
            throw new IOException($"{path} exists, and a spacecraft may depend on it; choose another name");

        WriteNew(path);
    }
}
