using System.Globalization;
using Fsw.Astro;
using Fsw.Ground.Sky;
using Fsw.Ground.Sky.Planets;
using Fsw.Support;

namespace Fsw.Ground.Tests.Sky.Planets;

/// <summary>The shared tables that independent software made, and the excerpt of DE430 that it used.</summary>
internal static class SkyReferences
{
    public static string KernelPath => Repository.Shared("sky/de430-2023-2029.bsp");

    public static Moment KernelStart => Utc("2023-01-01T00:00:00Z");

    public static Moment KernelEnd => Utc("2029-12-30T00:00:00Z");

    public static SolarSystem Kernel() => SolarSystem.Read(KernelPath);

    public static Moment Utc(string text) =>
        Moment.FromUtc(Instant.From(DateTimeOffset.Parse(text, CultureInfo.InvariantCulture)));

    public static string[][] Rows(string name) =>
        [.. File.ReadLines(Repository.Shared($"sky/{name}")).Skip(1).Select(line => line.Split(','))];

    public static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);

    public static Vector3D Vector(string[] row, int firstColumn) =>
        new(Number(row[firstColumn]), Number(row[firstColumn + 1]), Number(row[firstColumn + 2]));

    public static double Microrad(Vector3D a, Vector3D b) => a.AngleToRad(b) * 1e6;

    public static IEnumerable<(Body Body, Moment Time, Vector3D Km)> Bodies() =>
        Rows("bodies.csv").Select(row => (Enum.Parse<Body>(row[0], ignoreCase: true), Utc(row[1]), Vector(row, 2)));
}
