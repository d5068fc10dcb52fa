namespace Fsw.Testbed.Processes;

/// <summary>How to start the product's two programs.</summary>
/// <param name="Fswd">The daemon, after any emulator that runs it.</param>
public sealed record Programs(IReadOnlyList<string> Fsw, IReadOnlyList<string> Fswd)
{
    public static Programs In(string folder) => new([Path.Combine(folder, "fsw")], [Path.Combine(folder, "fswd")]);

    /// <summary>Runs the ground tool, and gives all that it printed. Its failure is the caller's.</summary>
    public string RunFsw(params IEnumerable<string> arguments)
    {
        var (exitCode, output, errors) = ChildProcess.Run([.. Fsw, .. arguments]);
        if (exitCode != 0)
            throw new InvalidDataException(errors.Trim());
        return errors + output;
    }
}
