using System.Globalization;
using System.Text;
using Fsw.Astro;
using Fsw.Astro.Ephemerides;
using Fsw.Ground.Ephemerides;
using Fsw.Ground.Planning;
using Fsw.Ground.Scenarios;
using Fsw.Scheduler.Scoring;
using Fsw.Support;
using Fsw.Testbed.Processes;

namespace Fsw.Ground.Tests.Ephemerides;

public class OemTests
{
    private const string Header = """
        CCSDS_OEM_VERS = 2.0
        META_START
        OBJECT_NAME = RELAY
        CENTER_NAME = EARTH
        REF_FRAME = EME2000
        TIME_SYSTEM = UTC
        META_STOP

        """;

    private static readonly KeplerOrbit Orbit = new(Planet.Earth, SamplePlans.Epoch, new(7000, 0.02, 51, 10, 20, 30));
    private static readonly string Text = Write(Orbit, 3600);

    [TheoryNeeding("shared")]
    [InlineData("bradsease-LEO_60s.oem", Interpolation.Lagrange, 0.005)]
    [InlineData("bradsease-LEO_60s.oem", Interpolation.Hermite, 0.05)]
    [InlineData("bradsease-GEO_60s.oem", Interpolation.Lagrange, 0.001)]
    [InlineData("bradsease-GEO_60s.oem", Interpolation.Hermite, 0.05)]
    public void Every_second_state_of_a_real_file_is_found_again_from_the_others(
        string name,
        Interpolation method,
        double toleranceKm
    )
    {
        var whole = Assert.Single(OemReader.Read(Repository.Shared($"oem/{name}")).Segments);
        var halved = whole with { Method = method, States = [.. whole.States.Where((_, at) => at % 2 == 0)] };
        Assert.Equal(61, whole.States.Length);
        Assert.InRange(
            whole.States.Where((_, at) => at % 2 == 1).Max(state => (halved.At(state.Time).Km - state.Km).Length),
            1e-12,
            toleranceKm
        );
    }

    [FactNeeding("shared")]
    public void A_real_file_of_several_segments_with_covariances_is_read()
    {
        var table = OemReader.Read(Repository.Shared("oem/orekit-OEMExample1.txt"));
        Assert.Equal((Planet.Mars, 3, 12), (table.Planet, table.Segments.Length, table.StateCount));
        Assert.Equal(
            ("1996-12-18T12:10:00Z", Interpolation.Hermite, 7),
            ($"{table.Segments[0].Start}", table.Segments[0].Method, table.Segments[0].Degree)
        );
    }

    [FactNeeding("shared")]
    public void Real_files_that_cannot_be_pointed_by_are_refused_with_the_reason()
    {
        Refusal.Says(
            () => OemReader.Read(Repository.Shared("oem/orekit-OEMExample5ITRF.txt")),
            ":10: REF_FRAME ITRF2014 is not supported"
        );
        var sparse = OemReader.Read(Repository.Shared("oem/orekit-ISS.resampled.truncated.txt"));
        Refusal.Says(
            () => StateThinning.For(sparse, sparse.Segments[0].Start, sparse.Segments[0].Stop),
            "too far apart"
        );
    }

    [Theory]
    [InlineData("= UTC", "= MET", "o.oem:6: TIME_SYSTEM MET is not supported")]
    [InlineData("= EARTH", "= MOON", "o.oem:4: CENTER_NAME MOON is not supported")]
    [InlineData("REF_FRAME", "REF_FRAM", "did you mean \"REF_FRAME\"?")]
    [InlineData("T00:02:00", "T00:01:00", "o.oem:10: the time 2027-03-20T00:01:00Z is not after")]
    [InlineData("2027-03-20T01:00", "2027-366T01:00", "o.oem:68: the time is \"2027-366T01:00:00Z\"")]
    [InlineData("META_STOP", "", "expected KEY = VALUE or META_STOP")]
    public void A_fault_is_refused_by_name_and_line(string right, string wrong, string message) =>
        Refusal.Says(() => OemReader.Parse(Text.Replace(right, wrong), "o.oem"), message);

    [Fact]
    public void Other_spellings_of_a_file_give_the_same_states()
    {
        using var folder = new ScratchFolder();
        string[] texts =
        [
            Text.ToLowerInvariant(),
            Text.Replace("\n", "\r\n\r\n"),
            "Relay 1\n" + Text.Replace(' ', '\t'),
            Text.Replace("2027-03-20T", "2027-079T"),
            Text.Replace("20T", "20 "),
        ];
        Assert.All(texts, text =>
        {
            File.WriteAllText(folder.PathOf("o.oem"), text, Encoding.Unicode);
            Assert.Equal(
                OemReader.Parse(Text, "").Segments[0].States,
                OemReader.Read(folder.PathOf("o.oem")).Segments[0].States
            );
        });
    }

    [Fact]
    public void Atomic_time_is_brought_to_UTC() =>
        Assert.Equal(
            SamplePlans.Epoch.PlusSeconds(-37),
            OemReader.Parse(Text.Replace("= UTC", "= TAI"), "").Segments[0].Start
        );

    [Fact]
    public void Each_segment_serves_its_own_time_and_the_last_coasts_on()
    {
        var after = Orbit with
        {
            Epoch = SamplePlans.Epoch.PlusSeconds(3600),
            Elements = Orbit.Elements with { InclinationDeg = 60 },
        };
        var table = OemReader.Parse(Text + Write(after, 3600), "");
        (KeplerOrbit, int, double)[] cases = [(Orbit, 3590, 1e-4), (after, 3610, 1e-4), (after, 8400, 0.2)];
        foreach (var (orbit, timeS, toleranceKm) in cases)
        {
            var time = SamplePlans.Epoch.PlusSeconds(timeS);
            var missKm = table.FromPlanetKm(time) - orbit.FromPlanetKm(time);
            Assert.Equal(0, missKm.Length, toleranceKm);
        }

        Refusal.Says(
            () => StateThinning.For(table, SamplePlans.Epoch, SamplePlans.Epoch.PlusSeconds(9000)),
            "nothing for the time after 2027-03-20T02:00:00Z"
        );
    }

    [Fact]
    public void States_in_metres_and_a_position_off_its_orbit_are_refused_but_a_manoeuvre_is_not()
    {
        var table = OemReader.Parse(Text, "");
        var segment = table.Segments[0];
        var damagedAt = SamplePlans.Epoch.PlusSeconds(600);
        StateTable Thinned(Func<OrbitState, OrbitState> change) =>
            StateThinning.For(
                table with
                {
                    Segments = [segment with { States = [.. segment.States.Select(change)] }],
                },
                segment.Start,
                segment.Stop
            );
        Refusal.Says(
            () => Thinned(state => new(state.Time, state.Km * 1000, state.KmPerS * 1000)),
            "an OEM is in km and km/s"
        );
        Refusal.Says(
            () =>
                Thinned(state =>
                    state.Time == damagedAt ? state with { Km = state.Km + (Vector3D.UnitX * 100) } : state
                ),
            "position at 2027-03-20T00:10:00Z is 100 km from"
        );
        var kickKmPerS = Vector3D.UnitX * 0.5;
        var kicked = Thinned(state =>
            state.Time <= damagedAt
                ? state
                : new(
                    state.Time,
                    state.Km + (kickKmPerS * state.Time.SecondsSince(damagedAt)),
                    state.KmPerS + kickKmPerS
                )
        );
        var before = damagedAt.PlusSeconds(-30);
        Assert.Equal(0, (kicked.FromPlanetKm(before) - Orbit.FromPlanetKm(before)).Length, 0.011);
    }

    [Fact]
    public void A_day_s_OEM_packs_into_a_few_kilobytes_within_ten_metres_and_schedules_as_its_orbit_does()
    {
        var inputs = new Scenario(new() { Sources = 2 }).Inputs();
        var relay = (KeplerOrbit)inputs.Ephemerides!.Trajectories[1001];
        var tabled = inputs with
        {
            Ephemerides = new(
                "e",
                new Dictionary<long, Trajectory>(inputs.Ephemerides.Trajectories)
                {
                    [1001] = OemReader.Parse(Write(relay, 86400), ""),
                }
            ),
        };
        var (exact, exactSchedule) = PackedFile.PackWithDigest(inputs.Build());
        var (packed, schedule) = PackedFile.PackWithDigest(tabled.Build());
        Assert.InRange(packed.Bytes.Length - exact.Bytes.Length, 1, 4000);
        var unpacked = packed.Index.FindNode(1001)!.Trajectory!;
        var times = Enumerable.Range(0, 1000).Select(at => SamplePlans.Epoch.PlusSeconds(86.3 * at));
        double worstMissKm = times.Max(time => (unpacked.FromPlanetKm(time) - relay.FromPlanetKm(time)).Length);
        Assert.InRange(worstMissKm, 0, 0.011);
        Assert.Equal(1, new Score(schedule).DeliveredTbit / new Score(exactSchedule).DeliveredTbit, 0.005);
    }

    [Fact]
    public void No_damage_crashes_the_reader() =>
        Mutations.Survive([Encoding.ASCII.GetBytes(Write(Orbit, 240))], bytes =>
            OemReader.Parse(Encoding.Latin1.GetString(bytes), "o.oem").FromPlanetKm(SamplePlans.Epoch)
        );

    /// <summary>An OEM with a state for each minute.</summary>
    private static string Write(KeplerOrbit orbit, int durationS)
    {
        var text = new StringBuilder(Header);
        for (int timeS = 0; timeS <= durationS; timeS += 60)
        {
            var time = orbit.Epoch.PlusSeconds(timeS);
            var km = orbit.FromPlanetKm(time);
            var inATenthKm = orbit.FromPlanetKm(time.PlusSeconds(0.05)) - orbit.FromPlanetKm(time.PlusSeconds(-0.05));
            var kmPerS = inATenthKm * 10;
            text.Append(
                CultureInfo.InvariantCulture,
                $"{time} {km.X} {km.Y} {km.Z} {kmPerS.X} {kmPerS.Y} {kmPerS.Z}\n"
            );
        }

        return text.ToString();
    }
}
