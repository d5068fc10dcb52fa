using System.Runtime.InteropServices;
using Fsw.Testbed.Processes;

namespace Fsw.Support;

/// <summary>Where the tests find the native programs, their own samples and the shared reference data.</summary>
public static class Repository
{
    public static string Root { get; } = FindRoot(AppContext.BaseDirectory);

    /// <summary>toolchain/test.sh builds them before it runs the tests.</summary>
    public static string NativeFolder => Path.Combine(Root, "out", NativeRid);

    public static Programs Programs => Programs.In(NativeFolder);

    /// <summary>The command that runs the arm64 daemon on another processor.</summary>
    public static string[] EmulatedArm64Daemon =>
        [
            "qemu-aarch64-static",
            "-L",
            "/usr/aarch64-linux-gnu",
            "-E",
            $"LD_LIBRARY_PATH={Root}/out/arm64-libssl/usr/lib/aarch64-linux-gnu",
            Path.Combine(Root, "out", "linux-arm64", "fswd"),
        ];

    private static string NativeRid =>
        RuntimeInformation.OSArchitecture == Architecture.Arm64 ? "linux-arm64" : "linux-x64";

    public static string Shared(string path) => Path.GetFullPath(Path.Combine(Root, "..", "shared", path));

    public static string Benchmark(string path) => Shared(Path.Combine("benchmark", path));

    public static (int ExitCode, string Output, string Errors) Run(
        string program,
        params IEnumerable<string> arguments
    ) => ChildProcess.Run([Path.Combine(NativeFolder, program), .. arguments]);

    /// <summary>Runs a native program that must succeed, and gives its output.</summary>
    public static string Output(string program, params IEnumerable<string> arguments)
    {
        var (exitCode, output, errors) = Run(program, arguments);
        Assert.True(exitCode == 0, $"{program} gave {exitCode}: {errors}{output}");
        return output;
    }

    /// <summary>Why a test cannot run here, or null if it can.</summary>
    /// <param name="needs">"shared", a path in the repository, or a program on the PATH.</param>
    internal static string? Lacking(string[] needs) =>
        needs.Select(WhyAbsent).FirstOrDefault(reason => reason is not null);

    private static string? WhyAbsent(string need)
    {
        if (need == "shared")
            return Directory.Exists(Shared("")) ? null : "the shared folder is not beside the checkout";
        if (need.Contains('/'))
            return Path.Exists(Path.Combine(Root, need)) ? null : $"{need} has not been built";
        return IsInstalled(need) ? null : $"{need} is not installed";
    }

    private static bool IsInstalled(string program)
    {
        string path = Environment.GetEnvironmentVariable("PATH") ?? "";
        return path.Split(':').Any(folder => File.Exists(Path.Combine(folder, program)));
    }

    private static string FindRoot(string folder)
    {
        if (File.Exists(Path.Combine(folder, "Fsw.sln")))
            return folder;
        if (Path.GetDirectoryName(folder) is not { } parent)
            throw new IOException("Fsw.sln is not above the tests");
        return FindRoot(parent);
    }
}

/// <summary>A test that is skipped, with the reason, where something that it needs is absent.</summary>
public sealed class FactNeedingAttribute : FactAttribute
{
    public FactNeedingAttribute(params string[] needs)
    {
        Needs = needs;
        Skip = Repository.Lacking(needs);
    }

    public IReadOnlyList<string> Needs { get; }
}

/// <inheritdoc cref="FactNeedingAttribute"/>
public sealed class TheoryNeedingAttribute : TheoryAttribute
{
    public TheoryNeedingAttribute(params string[] needs)
    {
        Needs = needs;
        Skip = Repository.Lacking(needs);
    }

    public IReadOnlyList<string> Needs { get; }
}
