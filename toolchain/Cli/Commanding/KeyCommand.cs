using System.CommandLine;
using System.Text;
using Fsw.Ttc.Packets;
using Fsw.UserInput;

namespace Fsw.Cli.Commanding;

internal static class KeyCommand
{
    public const string DefaultFile = "fsw.key";

    public static Command Create()
    {
        var output = new Option<string>("--output", "-o")
        {
            Description = "The key file to write",
            DefaultValueFactory = _ => DefaultFile,
            HelpName = "file",
        };
        return CommandLine
            .Command("key", "Make a key for one daemon's command link.", "fsw key -o relay.key", output)
            .Doing(given =>
            {
                string path = given.GetRequiredValue(output);
                if (Path.Exists(path))
                    throw new IOException($"{path} exists, and a spacecraft may depend on it; choose another name");
                var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
                if (!OperatingSystem.IsWindows())
                    options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
                using var file = new FileStream(path, options);
                file.Write(Encoding.ASCII.GetBytes(LinkKey.Generate().ToText()));
                file.Flush(flushToDisk: true);
            });
    }
}
