using System.Globalization;
using System.Text;
using Fsw.Astro;
using Fsw.Ground.Sky;
using Fsw.Ground.Sky.Frames;
using Fsw.Ground.Sky.Planets;
using Fsw.Support;
using static Fsw.Ground.Tests.Sky.Tables.MadeOrbit;

namespace Fsw.Ground.Tests.Sky.Tables;

/// <summary>One orbit, written in each form of each format.</summary>
public class ReaderTests
{
    private const int EndS = 720;
    private const double AuKm = 149_597_870.7;

    private static readonly double[] TimesS = [.. Every(60, 0, EndS)];

    private static readonly Dictionary<string, string> Files = new()
    {
        ["oem"] = Plain.Oem(TimesS),
        ["oem in TEME"] = OemIn("TEME", timeS => In(Frame.Teme, timeS)),
        ["oem in ITRF"] = OemIn("ITRF-93", timeS => In(Frame.Itrf, timeS)),
        ["oem in a frame held still"] = OemIn("TOD\nREF_FRAME_EPOCH = 2020-01-01T00:00:00", HeldStill),
        ["oem about two centres"] = Plain.Oem(TimesS[..2]) + OemIn("GCRF", FromTheMoon).Replace("= EARTH", "= MOON"),
        ["xml"] = Xml(),
        ["stk"] = Stk("CoordinateSystem ICRF\nEphemerisTimePosVel", timeS => Values(Plain.At(timeS), 1000, 1000)),
        ["stk in km with accelerations"] = Stk(
            "DistanceUnit Kilometers\nCoordinateSystem TEMEOfDate\nEphemerisTimePosVelAcc",
            timeS => Values(In(Frame.Teme, timeS), 1, 1) + " 0 0 0"
        ),
        ["stk fixed by default"] = Stk("EphemerisTimePos", timeS => Words(In(Frame.Itrf, timeS).Km * 1000)),
        ["stk in angles"] = Stk("EphemerisLLRTimePos", Spherical),
        ["stk geodetic"] = Stk("EphemerisLLATimePos", Geodetic),
        ["stk with dates"] = Stk(
            "TimeFormat UTCG\nCoordinateSystem ICRF\nEphemerisTimePos",
            timeS => Words(Plain.At(timeS).Km * 1000),
            timeS => Clock(timeS, "d MMM yyyy HH:mm:ss.fff")
        ),
        ["cpf 1"] = Cpf("1 ESA 2027 4 1 10 6641 kestrel", Frame.Itrf, 0),
        ["cpf 2 of date"] = Cpf("2 ESA 2027 4 1 10 91 1 kestrel NONE", Frame.TrueOfDate, 1),
        ["sp3 a"] = Sp3('a', "ccc", 18, "  7", hasVelocities: false),
        ["sp3 c"] = Sp3('c', "BDT", 4, "G07", hasVelocities: true),
        ["sp3 d"] = Sp3('d', "TAI", 37, "G07", hasVelocities: true),
        ["horizons"] = Horizons("KM-S", "Ecliptic of J2000.0", isCsv: false),
        ["horizons csv"] = Horizons("AU-D", "ICRF", isCsv: true),
        ["horizons of old"] = Horizons(
            "KM-D",
            "ICRF/J2000.0\nCoordinate systm: Ecliptic and Mean Equinox of Reference Epoch",
            isCsv: false
        ),
        ["horizons json"] = $"{{\"result\":\"{Horizons("KM-S", "ICRF", isCsv: true).Replace("\n", "\\n")}\"}}",
    };

    public static TheoryData<string> Names => [.. Files.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Each_form_gives_the_orbit(string name)
    {
        var orbit = Parse(Files[name]);
        Assert.InRange(Plain.WorstMissM(orbit, 0, EndS), 0, 2);
        Assert.InRange((orbit.At(Time(400)).KmPerS - Plain.At(400).KmPerS).Length, 0, 1e-4);
    }

    [Theory]
    [InlineData("oem", "= GCRF", "= MCI", "o:5: REF_FRAME MCI is not supported")]
    [InlineData("oem", "= EARTH", "= VENUS", "o:4: CENTER_NAME VENUS is not supported")]
    [InlineData("oem", "= UTC", "= MET", "o:6: TIME_SYSTEM MET is not supported")]
    [InlineData("oem", "T00:02:00", "T00:00:30", "o:10: the time is before that of line 9")]
    [InlineData("oem", "T00:12:00.0", "T23:59:60.5", "o:20: 2027-04-02 has no leap second")]
    [InlineData("xml", "\"km\"", "\"m\"", "X is in m, expected km")]
    [InlineData("xml", "</data>", "", "its XML is damaged")]
    [InlineData("stk", "ICRF", "B1950", "CoordinateSystem B1950 is not supported")]
    [InlineData("stk", "CoordinateSystem ICRF", "CentralBody Moon", "Moon, CoordinateSystem Fixed is not supported")]
    [InlineData("stk", "ICRF", "TrueOfEpoch", "needs a CoordinateSystemEpoch")]
    [InlineData("stk", "TimePosVel", "MSLLLATimePos", "EPHEMERISMSLLLATIMEPOS is not supported")]
    [InlineData("stk", "ICRF", "ICRF\nDistanceUnit Kilometers", "check the file's units")]
    [InlineData("stk", "ScenarioEpoch", "#", "count from a ScenarioEpoch")]
    [InlineData("cpf 1", "CPF 1", "CPF 3", "CPF version 3 is not supported")]
    [InlineData("cpf 1", "\n10 0 ", "\n10 1 ", "direction flag 1 is not supported")]
    [InlineData("cpf 1", "\n99\n", "", "may be cut short")]
    [InlineData("sp3 d", "#d", "#e", "SP3 version e is not supported")]
    [InlineData("sp3 d", "TAI", "TCG", "the time system TCG is not supported")]
    [InlineData("sp3 d", "\nEOF\n", "", "may be cut short")]
    [InlineData("horizons", "GEOMETRIC", "ASTROMETRIC", "Output type ASTROMETRIC")]
    [InlineData("horizons", "Earth (399)", "Solar System Barycenter (0)", "BARYCENTER (0) is not supported")]
    [InlineData("horizons", "BODY CENTER", "Goldstone", "Center-site name GOLDSTONE is not supported")]
    [InlineData("horizons", "Ecliptic of J2000.0", "FK4/B1950", "Reference frame FK4/B1950 is not supported")]
    [InlineData("horizons", "X Y Z", "EC QR IN", "no columns X, Y and Z")]
    [InlineData("horizons", "$$EOE", "", "may be cut short")]
    [InlineData("horizons", "$$SOE", "", "in no format of orbits that is known")]
    public void What_cannot_be_honoured_is_refused_by_name(string name, string right, string wrong, string message) =>
        Refusal.Says(() => Parse(Files[name].Replace(right, wrong)), message);

    [Theory]
    [InlineData("oem", "kestrel")]
    [InlineData("cpf 1", "41860")]
    [InlineData("cpf 2 of date", "Kestrel")]
    [InlineData("sp3 a", "G07")]
    [InlineData("horizons", "-77")]
    [InlineData("horizons", "Kestrel")]
    public void An_object_is_found_by_a_name_or_a_number(string name, string objectName)
    {
        Assert.InRange(Plain.WorstMissM(Parse(Files[name], objectName), 0, EndS), 0, 2);
        Refusal.Says(() => Parse(Files[name], "OSPREY"), "no object \"OSPREY\"");
    }

    [Theory]
    [InlineData("sp3 c")]
    [InlineData("cpf 1")]
    [InlineData("stk")]
    public void A_file_copied_from_a_page_keeps_its_meaning(string name) =>
        Assert.Equal(Parse(Files[name]).At(Time(90)), Parse(Files[name].Replace(' ', '\u00A0')).At(Time(90)));

    [Fact]
    public void An_empty_file_is_called_so() => Refusal.Says(() => Parse("\n"), "o: it is empty");

    [Fact]
    public void A_file_of_several_objects_must_be_told_which()
    {
        var other = new MadeOrbit(second => second == 0 ? new(new(50, 0, 0), default) : default);
        string text = Files["oem"] + other.Oem(TimesS).Replace("KESTREL", "OSPREY_2");
        Refusal.Says(() => Parse(text), "\"KESTREL\", \"OSPREY 2\"; say which");
        Assert.InRange(other.WorstMissM(Parse(text, "osprey_2"), 0, EndS), 0, 1);
        Assert.InRange(Plain.WorstMissM(Parse(text, "KESTREL"), 0, EndS), 0, 1);
    }

    [Fact]
    public void One_missing_SP3_position_is_bridged_and_two_are_a_gap()
    {
        string Without(params double[] timesS) => Sp3('c', "UTC", 0, "L56", hasVelocities: false, timesS);
        Assert.InRange(Plain.WorstMissM(Parse(Without(300)), 0, EndS), 0, 1);
        Refusal.Says(
            () => Parse(Without(300, 360)).Check(Time(0), Time(EndS)),
            "from 2027-04-02T00:04:00Z to 2027-04-02T00:07:00Z"
        );
    }

    [Fact]
    public void The_times_of_a_CPF_run_on_through_a_leap_second()
    {
        var midnight = Moment.FromUtc(Instant.From(new(2016, 12, 31, 23, 54, 0, TimeSpan.Zero)));
        var rows = TimesS.Select(timeS =>
        {
            string tag = timeS < 360 ? $"57753 {86_040 + timeS} 0" : $"57754 {timeS - 360} 1";
            return $"10 0 {tag} {Words(Plain.At(timeS).Km * 1000)}\n";
        });
        var orbit = Parse(CpfHeader("1 ESA 2016 12 30 10 1 kestrel", 2) + string.Concat(rows) + "99\n");
        Assert.InRange((orbit.At(midnight + 500).Km - Plain.At(500).Km).Length, 0, 0.002);
    }

    [Theory]
    [InlineData("oem in ITRF")]
    [InlineData("xml")]
    [InlineData("stk")]
    [InlineData("stk geodetic")]
    [InlineData("cpf 1")]
    [InlineData("sp3 c")]
    [InlineData("horizons")]
    [InlineData("horizons json")]
    public void No_damage_crashes_a_reader_or_gives_a_state_that_is_no_number(string name) =>
        Mutations.Survive(
            [Encoding.ASCII.GetBytes(Files[name])],
            bytes =>
            {
                var orbit = Parse(Encoding.Latin1.GetString(bytes));
                var (km, kmPerS) = orbit.At(Time(200));
                Assert.True(double.IsFinite(km.Length + kmPerS.Length));
                orbit.BreaksIn(Time(0), Time(EndS));
                orbit.Check(Time(0), Time(EndS));
            },
            rounds: 500
        );

    private static StateVector In(Frame frame, double timeS)
    {
        Vector3D Km(double atS) => EarthOrientation.None.ToGcrf(frame, Time(atS)).Inverse().Apply(Plain.At(timeS).Km);
        var turningKmPerS = Km(timeS + 0.5) - Km(timeS - 0.5);
        var kmPerS = EarthOrientation.None.ToGcrf(frame, Time(timeS)).Inverse().Apply(Plain.At(timeS).KmPerS);
        return new(Km(timeS), kmPerS + turningKmPerS);
    }

    private static StateVector Turned(Frame frame, Moment time, StateVector state)
    {
        var turn = EarthOrientation.None.ToGcrf(frame, time).Inverse();
        return new(turn.Apply(state.Km), turn.Apply(state.KmPerS));
    }

    private static StateVector HeldStill(double timeS) =>
        Turned(Frame.TrueOfDate, SharedFileTests.Utc("2020-01-01T00:00:00"), Plain.At(timeS));

    private static StateVector FromTheMoon(double timeS) =>
        Plain.At(timeS) + SolarSystem.BuiltIn.Of(Body.Earth, Body.Moon, Time(timeS));

    private static string Values(StateVector state, double perKm, double perKmPerS) =>
        $"{Words(state.Km * perKm, "E15")} {Words(state.KmPerS * perKmPerS, "E15")}";

    private static string Clock(double timeS, string format) =>
        DateTime
            .UnixEpoch.AddSeconds(Epoch.UnixSeconds)
            .AddSeconds(timeS)
            .ToString(format, CultureInfo.InvariantCulture);

    private static string Rows(Func<double, string> row) => string.Concat(TimesS.Select(timeS => row(timeS) + "\n"));

    private static string OemIn(string frame, Func<double, StateVector> stateAt) =>
        OemHeader().Replace("GCRF", frame) + Rows(timeS => OemRow(Epoch.PlusSeconds(timeS), stateAt(timeS)).Trim());

    private static string Xml()
    {
        string[] names = ["X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT"];
        string Element(string name, string value) =>
            $"<{name} units=\"km{(name.Length > 1 ? "/s" : "")}\">{value}</{name}>";
        string states = Rows(timeS =>
            $"<stateVector><EPOCH>{Stamp(Epoch.PlusSeconds(timeS))}</EPOCH>"
            + string.Concat(names.Zip(Values(Plain.At(timeS), 1, 1).Split(' '), Element))
            + "</stateVector>"
        );
        return $"""
            <?xml version="1.0"?>
            <oem xmlns="urn:ccsds:schema:ndmxml" id="CCSDS_OEM_VERS" version="3.0"><header/><body><segment>
            <metadata><COMMENT>made</COMMENT><OBJECT_NAME>KESTREL</OBJECT_NAME><CENTER_NAME>Earth</CENTER_NAME>
            <REF_FRAME>ICRF</REF_FRAME><TIME_SYSTEM>UTC</TIME_SYSTEM></metadata>
            <data>{states}<covarianceMatrix><EPOCH>2027-04-02T00:00:00</EPOCH></covarianceMatrix></data>
            </segment></body></oem>
            """;
    }

    private static string Stk(string keywords, Func<double, string> values, Func<double, string>? time = null) =>
        $"stk.v.11.0\nBEGIN Ephemeris\nScenarioEpoch 2 Apr 2027 00:00:00.000\n{keywords}\n"
        + Rows(timeS => $"{time?.Invoke(timeS) ?? $"{timeS}"} {values(timeS)}")
        + "CovarianceTimePos\n0 1 0 1 0 0 1\nEND Ephemeris\n";

    private static string Spherical(double timeS)
    {
        var km = In(Frame.Itrf, timeS).Km;
        var (longitudeRad, latitudeRad) = km.ToAngles();
        return $"{double.RadiansToDegrees(latitudeRad)} {double.RadiansToDegrees(longitudeRad)} {km.Length * 1000}";
    }

    private static string Geodetic(double timeS)
    {
        const double EccentricitySquared = 6.69437999014e-3;
        var km = In(Frame.Itrf, timeS).Km;
        double fromAxisKm = double.Hypot(km.X, km.Y);
        var (latitudeRad, normalKm) = (0.0, 0.0);
        for (int pass = 0; pass < 9; pass++)
        {
            normalKm = 6378.137 / Math.Sqrt(1 - (EccentricitySquared * Math.Pow(Math.Sin(latitudeRad), 2)));
            latitudeRad = Math.Atan2(km.Z + (EccentricitySquared * normalKm * Math.Sin(latitudeRad)), fromAxisKm);
        }

        double altitudeM = 1000 * ((fromAxisKm / Math.Cos(latitudeRad)) - normalKm);
        return $"{double.RadiansToDegrees(latitudeRad)} {double.RadiansToDegrees(Math.Atan2(km.Y, km.X))} {altitudeM}";
    }

    private static string CpfHeader(string first, int frame) =>
        $"H1 CPF {first}\nH2 2790001 7212 41860 2027 4 2 0 0 0 2027 4 2 0 12 0 60 1 1 {frame} 0 0\n00 made\nH9\n";

    private static string Cpf(string first, Frame frame, int frameNumber) =>
        CpfHeader(first, frameNumber)
        + Rows(timeS => $"10 0 61497 {timeS} 0 {Words(In(frame, timeS).Km * 1000, "F3")}")
        + "99\n";

    private static string Sp3(
        char version,
        string system,
        int leadS,
        string id,
        bool hasVelocities,
        double[]? missingS = null
    )
    {
        string Record(char kind, Vector3D v) => $"\n{kind}{id}{v.X, 14:F6}{v.Y, 14:F6}{v.Z, 14:F6} 999999.999999";
        string records = Rows(timeS =>
        {
            var state = missingS?.Contains(timeS) == true ? default : In(Frame.Itrf, timeS);
            return $"*  {Clock(timeS + leadS, "yyyy M d H m s.0000000")}{Record('P', state.Km)}"
                + (hasVelocities ? Record('V', state.KmPerS * 1e4) : "");
        });
        return $"#{version}P2027  4  2  0  0  0.00000000      13 ORBIT IGS20 FIT  IGS\n## 2464\n+    1   {id}\n"
            + $"%c G  cc {system} ccc\n%c cc cc ccc ccc\n/* made\n{records}EOF\n";
    }

    private static string Horizons(string units, string frame, bool isCsv)
    {
        double perKm = units == "AU-D" ? 1 / AuKm : 1;
        double perKmPerS = units == "KM-S" ? 1 : perKm * Moment.DayS;
        string Record(double timeS)
        {
            bool isEcliptic = frame.Contains("Ecliptic", StringComparison.Ordinal);
            var state = isEcliptic ? Turned(Frame.Ecliptic, Time(0), Plain.At(timeS)) : Plain.At(timeS);
            string[] v = Values(state, perKm, perKmPerS).Split(' ');
            double tdbS = timeS + 69.184 + TimeScales.BarycentricLeadS(Time(timeS));
            string day = $"{2_461_497.5 + (tdbS / Moment.DayS):F9}";
            string date = $"A.D. {Clock(tdbS, "yyyy-MMM-dd HH:mm:ss.ffff")}";
            return isCsv
                ? $"{day}, {date}, {string.Join(", ", v)},"
                : $"{day} = {date} TDB\n X ={v[0]} Y ={v[1]} Z ={v[2]}\n"
                    + $" VX={v[3]} VY={v[4]} VZ={v[5]}\n LT= 1 RG= 2 RR= 3";
        }

        string columns = isCsv
            ? "JDTDB, Calendar Date (TDB), X, Y, Z, VX, VY, VZ,"
            : "JDTDB\nX Y Z\nVX VY VZ\nLT RG RR";
        return $$"""
            Target body name: Kestrel (spacecraft) (-77) {source: made}
            Center body name: Earth (399)                {source: DE441}
            Center-site name: BODY CENTER
            Output units    : {{units}}
            Output type     : GEOMETRIC cartesian states
            Reference frame : {{frame}}
            *******
            {{columns}}
            *******
            $$SOE
            {{Rows(Record)}}$$EOE
            """;
    }
}
