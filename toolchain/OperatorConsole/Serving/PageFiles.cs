namespace Fsw.OperatorConsole.Serving;

/// <summary>The files of the folder Page, which are built into the program. They hold nothing of any fleet.</summary>
internal static class PageFiles
{
    private static readonly Dictionary<string, string> TypeOfExtension = new()
    {
        [".html"] = "text/html; charset=utf-8",
        [".css"] = "text/css; charset=utf-8",
        [".js"] = "text/javascript; charset=utf-8",
        [".svg"] = "image/svg+xml",
    };

    private static readonly Dictionary<string, Reply> Files = typeof(PageFiles)
        .Assembly.GetManifestResourceNames()
        .Where(name => TypeOfExtension.ContainsKey(Path.GetExtension(name)))
        .ToDictionary(name => name, Load);

    public static IEnumerable<string> Paths => Files.Keys;

    public static Reply? Find(string path) => Files.GetValueOrDefault(path == "/" ? "/index.html" : path);

    private static Reply Load(string name)
    {
        using var resource = typeof(PageFiles).Assembly.GetManifestResourceStream(name)!;
        byte[] body = new byte[resource.Length];
        resource.ReadExactly(body);
        return new(TypeOfExtension[Path.GetExtension(name)], body);
    }
}
