using System.Globalization;
using Fsw.Astro;
using Fsw.Astro.Ephemerides;
using Fsw.Ground.Sky;
using Fsw.Ground.Sky.Frames;
using Fsw.Ground.Sky.Planets;
using Fsw.Ground.Sky.Tables;

namespace Fsw.Ground.Tests.Sky.Tables;

/// <summary>
/// A low orbit whose every state is known, to write files from. It has no J2. A reader can tell that from velocities,
/// but for a file without them its gravity is wrong by far more than it is for a real orbit.
/// </summary>
internal sealed class MadeOrbit
{
    public const int LengthS = 14_400;

    private const double GmKm3PerS2 = 398_600.4418;

    private readonly StateVector[] _seconds = new StateVector[LengthS + 1];

    /// <param name="change">What is added to the state at the start of each second: a burn or a jump.</param>
    public MadeOrbit(Func<int, StateVector>? change = null)
    {
        var state = new StateVector(new(7000, 0, 0), new(0, 4.8, 5.9));
        for (int second = 0; second <= LengthS; second++)
        {
            _seconds[second] = state + (change?.Invoke(second) ?? default);
            state = Fly(_seconds[second], 1);
        }
    }

    public static MadeOrbit Plain { get; } = new();

    /// <summary>With a force that no reader knows, of about the size and pace of the Earth's finer gravity.</summary>
    public static MadeOrbit Perturbed { get; } =
        new(second => new(default, Vector3D.FromAngles(second / 250.0, second / 600.0) * 2e-7));

    public static Instant Epoch { get; } = Instant.From(new(2027, 4, 2, 0, 0, 0, TimeSpan.Zero));

    public static Moment Time(double timeS) => Moment.FromUtc(Epoch) + timeS;

    public static IEnumerable<double> Every(int stepS, int fromS = 0, int toS = LengthS) =>
        Enumerable.Range(0, ((toS - fromS) / stepS) + 1).Select(at => (double)(fromS + (at * stepS)));

    public static Orbit Parse(string text, string? objectName = null) =>
        new OrbitFiles(EarthOrientation.None, SolarSystem.BuiltIn).Parse(text, "o")(objectName);

    public static string Stamp(Instant utc) =>
        DateTime
            .UnixEpoch.AddTicks(utc.UnixMicroseconds * 10)
            .ToString("yyyy-MM-ddTHH:mm:ss.ffffff", CultureInfo.InvariantCulture);

    public static string Words(Vector3D vector, string format = "F6") =>
        string.Join(
            ' ',
            new[] { vector.X, vector.Y, vector.Z }.Select(x => x.ToString(format, CultureInfo.InvariantCulture))
        );

    public static string OemHeader(string more = "") =>
        "CCSDS_OEM_VERS = 2.0\nMETA_START\nOBJECT_NAME = KESTREL\nCENTER_NAME = EARTH\nREF_FRAME = GCRF\n"
        + $"TIME_SYSTEM = UTC\n{more}META_STOP\n";

    public static string OemRow(Instant utc, StateVector state) =>
        $"{Stamp(utc)} {Words(state.Km)} {Words(state.KmPerS, "F9")}\n";

    public StateVector At(double timeS) => Fly(_seconds[(int)timeS], timeS % 1);

    public string Oem(IEnumerable<double> timesS, string more = "") =>
        OemHeader(more) + string.Concat(timesS.Select(timeS => OemRow(Epoch.PlusSeconds(timeS), At(timeS))));

    /// <summary>An STK ephemeris without velocities.</summary>
    public string Positions(IEnumerable<double> timesS) =>
        "stk.v.12.0\nBEGIN Ephemeris\nScenarioEpoch 2 Apr 2027 00:00:00.0\nCoordinateSystem ICRF\nEphemerisTimePos\n"
        + string.Concat(timesS.Select(timeS => $"{timeS} {Words(At(timeS).Km * 1000, "F3")}\n"))
        + "END Ephemeris\n";

    public double WorstMissM(Orbit orbit, int fromS = 0, int toS = LengthS) =>
        Every(7, fromS, toS).Max(timeS => 1000 * (orbit.At(Time(timeS)).Km - At(timeS).Km).Length);

    public double WorstMissM(Trajectory trajectory) =>
        Every(7).Max(timeS => 1000 * (trajectory.FromPlanetKm(Epoch.PlusSeconds(timeS)) - At(timeS).Km).Length);

    // The classical Runge-Kutta method.
    private static StateVector Fly(StateVector state, double stepS)
    {
        StateVector Change(StateVector at, double part) =>
            new(at.KmPerS * (stepS * part), at.Km * (-GmKm3PerS2 * stepS * part / Math.Pow(at.Km.Length, 3)));
        var second = state + Change(state, 0.5);
        var third = state + Change(second, 0.5);
        var fourth = state + Change(third, 1);
        return state
            + Change(state, 1.0 / 6)
            + Change(second, 1.0 / 3)
            + Change(third, 1.0 / 3)
            + Change(fourth, 1.0 / 6);
    }
}
