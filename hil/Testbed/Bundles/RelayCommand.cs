using System.CommandLine;
using Fsw.Ground;
using Fsw.Testbed.Processes;
using Fsw.UserInput;

namespace Fsw.Testbed.Bundles;

/// <summary>A scenario that measures a real relay, which runs in a scratch folder.</summary>
internal abstract class RelayCommand(string name, string description)
{
    private readonly Figures _figures = new();
    private readonly ProgramOptions _programs = new();

    protected abstract IEnumerable<Symbol> Options { get; }

    protected virtual bool NeedsPrivateNetwork => false;

    public Command Create()
    {
        Symbol[] options = [.. Options, .. _figures.Options, .. _programs.All];
        var command = CommandLine.Command(name, description, $"hil/run.sh {name} --json", options);
        return command.Doing(Run);
    }

    protected abstract IEnumerable<(string Name, double Value)> Measure(
        ParseResult given,
        RelayTrials trials,
        ulong seed
    );

    private int Run(ParseResult given)
    {
        if (NeedsPrivateNetwork && !PrivateNetwork.IsEntered)
            return PrivateNetwork.RunAgainInside();

        using var folder = new ScratchFolder();
        var trials = new RelayTrials(_programs.Programs(given), folder.Path);
        var figures = ProgressBar.While("measuring", () => Measure(given, trials, _figures.Seed(given)));
        _figures.Print(given, [.. figures]);
        return 0;
    }
}
