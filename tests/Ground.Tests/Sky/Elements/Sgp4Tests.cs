using System.Globalization;
using Fsw.Astro;
using Fsw.Ground.Sky;
using Fsw.Ground.Sky.Elements;
using Fsw.Ground.Sky.Elements.Propagation;
using Fsw.Support;

namespace Fsw.Ground.Tests.Sky.Elements;

/// <summary>Vallado's verification cases, as Debian's python3-sgp4 installs them.</summary>
public class Sgp4Tests
{
    private const string Cases = "/usr/lib/python3/dist-packages/sgp4/SGP4-VER.TLE";
    private const string Results = "/usr/lib/python3/dist-packages/sgp4/tcppver.out";

    // It fails at its epoch, and the results repeat the state of the case before it.
    private const int FailsAtOnce = 33334;

    [FactNeeding(Cases, Results)]
    public void Every_state_of_every_case_is_met_to_a_centimetre()
    {
        var cases = ReadCases();
        string[] tables = File.ReadAllText(Results).Split(" xx")[1..];
        List<(double Km, double KmPerS, long Number)> misses = [];
        foreach (var ((number, sgp4), table) in cases.Zip(tables).Where(pair => pair.First.Number != FailsAtOnce))
        {
            foreach (double[] row in table.Split('\n').Select(FirstNumbers).Where(row => row.Length == 7))
            {
                Assert.Equal((number, row[0], Sgp4Fault.None), (number, row[0], sgp4.Propagate(row[0], out var state)));
                var miss = state - new StateVector(new(row[1], row[2], row[3]), new Vector3D(row[4], row[5], row[6]));
                misses.Add((miss.Km.Length, miss.KmPerS.Length, number));
            }
        }

        Assert.Equal((33, 33), (cases.Count, tables.Length));
        Assert.Equal(666, misses.Count);
        Assert.DoesNotContain(misses, miss => !(miss.Km < 1e-5 && miss.KmPerS < 1e-8));
    }

    /// <summary>Each is the step after the last one in the results.</summary>
    [TheoryNeeding(Cases)]
    [InlineData(22312, 494.2028672, true)]
    [InlineData(28350, 1560, true)]
    [InlineData(28872, 55, true)]
    [InlineData(29141, 440, true)]
    [InlineData(33333, 25, false)]
    [InlineData(FailsAtOnce, 0, false)]
    [InlineData(20413, 1_844_345, true)]
    public void A_case_fails_where_the_reference_does(long number, double minutes, bool hasDecayed) =>
        Assert.Equal(hasDecayed ? Sgp4Fault.Decayed : Sgp4Fault.NoEllipse, Case(number).Propagate(minutes, out _));

    [FactNeeding(Cases)]
    public void A_fallen_object_does_not_rise_again()
    {
        var sgp4 = Case(29141);

        Assert.All(Enumerable.Range(8, 1000), hours =>
            Assert.Equal(Sgp4Fault.Decayed, sgp4.Propagate(hours * 60, out _))
        );
    }

    [TheoryNeeding(Cases)]
    [InlineData(8195)]
    [InlineData(24208)]
    public void A_resonant_orbit_gives_the_same_whatever_other_threads_ask(long number)
    {
        double[] minutes = [.. Enumerable.Range(0, 400).Select(at => at * (at % 2 == 0 ? 333.0 : -333.0))];
        var inTurn = Case(number);
        var atOnce = Case(number);
        static StateVector At(Sgp4 sgp4, double minutes)
        {
            Assert.Equal(Sgp4Fault.None, sgp4.Propagate(minutes, out var state));
            return state;
        }

        var backward = Enumerable.Reverse(minutes).Select(time => At(inTurn, time)).Reverse();

        Assert.Equal(backward, minutes.AsParallel().AsOrdered().Select(time => At(atOnce, time)));
    }

    private static Sgp4 Case(long number) => ReadCases().First(found => found.Number == number).Sgp4;

    // The made-up cases have wrong checksums, so all are left off.
    private static List<(long Number, Sgp4 Sgp4)> ReadCases()
    {
        var lines = File.ReadLines(Cases).Where(line => line is not ['#', ..]).Select(line => line[..68]);
        var entries = TleReader.Read(string.Join('\n', lines), Cases);
        return [.. entries.Select(entry => (entry.Number!.Value, entry.Read().ToPropagator()))];
    }

    private static double[] FirstNumbers(string row)
    {
        var cells = row.Split([' ', '\r'], StringSplitOptions.RemoveEmptyEntries).Take(7);
        return [.. cells.Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))];
    }
}
