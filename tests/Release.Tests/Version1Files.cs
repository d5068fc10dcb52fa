using Fsw.BundleAgent.Store;
using Fsw.Support;

namespace Fsw.Release.Tests;

/// <summary>
/// The files that release 8c8f092 wrote, and the inputs that it wrote them from. None is ever made again.
/// </summary>
internal static class Version1Files
{
    private static readonly string Folder = Path.Combine(Repository.Root, "tests", "Release.Tests", "Version1");

    /// <summary>By plan, the arguments that "fsw pack" was given.</summary>
    public static IReadOnlyDictionary<string, string[]> PackArguments { get; } =
        File.ReadLines(PathOf("plans.txt"))
            .Select(line => line.Split(' '))
            .ToDictionary(words => words[0], words => words[1..].Select(InFolder).ToArray());

    public static string PathOf(string name) => Path.Combine(Folder, name);

    public static byte[] Bytes(string name) => File.ReadAllBytes(PathOf(name));

    public static string[] Lines(string name) => File.ReadAllLines(PathOf(name));

    public static void CopyTo(IDisk disk, string folder)
    {
        foreach (string path in Directory.GetFiles(PathOf(folder)))
        {
            using var file = disk.Open(Path.GetFileName(path));
            file.Truncate(0);
            file.Write(0, File.ReadAllBytes(path));
            file.Sync();
        }

        disk.SyncFolder();
    }

    private static string InFolder(string argument) => argument.Contains('/') ? PathOf(argument) : argument;
}
