using System.CommandLine;

namespace Fsw.Testbed.Processes;

/// <summary>The options of every scenario that starts the product's programs.</summary>
internal sealed class ProgramOptions
{
    private readonly Option<string> _folder = new("--programs")
    {
        Description = "The folder that holds fsw and fswd [default: the testbed's own]",
        HelpName = "folder",
    };
    private readonly Option<string> _daemon = new("--fswd")
    {
        Description = "A command that runs another fswd, such as one under an emulator",
        HelpName = "command",
    };

    public IEnumerable<Symbol> All => [_folder, _daemon];

    public Programs Programs(ParseResult given)
    {
        string folder = given.GetValue(_folder) ?? AppContext.BaseDirectory;
        var programs = Processes.Programs.In(folder);
        if (given.GetValue(_daemon) is not { } command)
            return programs;
        return programs with { Fswd = command.Split(' ', StringSplitOptions.RemoveEmptyEntries) };
    }
}
