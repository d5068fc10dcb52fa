using System.Text;
using Fsw.Astro;
using Fsw.Ground.Sky;
using Fsw.Ground.Sky.Planets;
using Fsw.Support;
using static Fsw.Ground.Tests.Sky.Planets.MadeKernel;
using static Fsw.Ground.Tests.Sky.Planets.SkyReferences;

namespace Fsw.Ground.Tests.Sky.Planets;

public class KernelTests
{
    [FactNeeding("shared")]
    public void DE430_gives_the_reference_bodies_to_five_metres()
    {
        var kernel = Kernel();
        var rows = SkyReferences.Bodies().Where(row => row.Time >= KernelStart && row.Time <= KernelEnd).ToList();

        Assert.InRange(rows.Count, 600, 700);
        Assert.All(rows, row =>
            Assert.InRange((kernel.Of(row.Body, Body.Earth, row.Time).Km - row.Km).Length, 0, 0.005)
        );
    }

    [FactNeeding("shared")]
    public void A_date_that_DE430_lacks_is_refused_with_the_dates_that_it_has()
    {
        var kernel = Kernel();

        Assert.Empty(kernel.Check(KernelStart, KernelEnd));
        Refusal.Says(
            () => kernel.Check(Utc("2021-04-04T00:00:00Z"), KernelEnd),
            "de430-2023-2029.bsp: it has nothing for the Earth at 2021-04-04T00:00:00Z",
            "from 2022-12-30T23:58:50Z to 2030-01-02T23:58:50Z"
        );
    }

    [Theory]
    [InlineData(2, false)]
    [InlineData(2, true)]
    [InlineData(3, false)]
    [InlineData(3, true)]
    public void Both_types_are_read_in_both_byte_orders(int type, bool isBigEndian)
    {
        var kernel = Open(Bytes([.. Whole.Select(segment => segment with { Type = type })], isBigEndian));

        foreach (double timeS in (double[])[0, 1000, 2345.5, 4000])
        {
            // The Moon's chain has two links and the Sun's has one, so one motion is left. TDB is 73 µs from TT here.
            var moon = kernel.Of(Body.Moon, Body.Sun, new(timeS));
            Assert.InRange((moon.Km - new Vector3D(3.29e6 + timeS, timeS * timeS / 1000, 294)).Length, 0, 1e-3);
            Assert.InRange((moon.KmPerS - new Vector3D(1, timeS / 500, 0)).Length, 0, 1e-9);
        }
    }

    [Fact]
    public void The_later_of_two_segments_holds_even_from_another_list()
    {
        var others = Enumerable.Range(500, 30).Select(body => new MadeSegment(body, 5, 0) { Type = 21, Frame = 17 });
        var kernel = Open(Bytes([.. Whole, .. others, new(4, 0, 5e6) { StartS = 1000, Records = 1 }]));

        Assert.Equal(3.99e6, kernel.Of(Body.Mars, Body.Sun, new(500)).Km.X, 1e-3);
        Assert.Equal(4.99e6, kernel.Of(Body.Mars, Body.Sun, new(1500)).Km.X, 1e-3);
        Assert.Equal(3.99e6, kernel.Of(Body.Mars, Body.Sun, new(2500)).Km.X, 1e-3);
    }

    [Fact]
    public void Segments_that_meet_cover_a_period_and_a_gap_inside_it_is_found()
    {
        var later = Whole.Select(segment => segment with { StartS = 4000 }).ToArray();
        Assert.Empty(Open(Bytes([.. Whole, .. later])).Check(new(0), new(8000)));

        later[3] = later[3] with { StartS = 5000 };
        var kernel = Open(Bytes([.. Whole, .. later]));
        Refusal.Says(() => kernel.Check(new(0), new(8000)), "nothing for the Moon at 2000-01-01T13:05:35Z");
    }

    [Fact]
    public void Only_the_records_that_are_asked_for_are_read()
    {
        using var stream = new CountingStream(Bytes([.. Whole.Select(segment => segment with { Records = 20_000 })]));
        var kernel = new KernelPlanets(stream, "large.bsp");

        Assert.Empty(kernel.Check(new(0), new(2e7)));
        Assert.Equal(3.99e6, kernel.Of(Body.Mars, Body.Sun, new(1e7)).Km.X, 1e-3);
        Assert.InRange(stream.BytesRead, 1, stream.Length / 1000);
    }

    [Theory]
    [InlineData(3, "the Earth")]
    [InlineData(4, "Mars")]
    [InlineData(10, "the Sun")]
    [InlineData(301, "the Moon")]
    public void A_kernel_that_lacks_a_body_is_refused(int number, string name) =>
        Refusal.Says(
            () => Open(Bytes([.. Whole.Where(segment => segment.Target != number)])),
            $"lacks body {number}, which is needed for {name}"
        );

    [Fact]
    public void A_kernel_with_an_endless_chain_of_centres_is_refused()
    {
        var chain = Enumerable.Range(1000, 2000).Select(number => new MadeSegment(number, number + 1, 0));
        Refusal.Says(() => Open(Bytes([.. Whole, new(4, 1000, 0), .. chain])), "limit of 1,000 segments");
    }

    [Fact]
    public void A_segment_that_cannot_be_used_is_refused()
    {
        Refusal.Says(() => Open(Bytes([.. Whole, new(4, 0, 0) { Type = 13 }])), "body 4 is of SPK type 13");
        Refusal.Says(() => Open(Bytes([.. Whole, new(4, 0, 0) { Frame = 17 }])), "body 4 is in frame 17");
        Refusal.Says(() => Open(Bytes([.. Whole, new(3, 399, 0)])).Check(new(0), new(1)), "never lead to");
        Refusal.Says(() => Open(Bytes(Whole)[..^8]), "body 399", "cut short");
    }

    [Fact]
    public void A_record_that_was_wiped_is_refused_when_it_is_needed()
    {
        byte[] bytes = Bytes(Whole);
        bytes.AsSpan()[^120..^32].Clear();
        var kernel = Open(bytes);

        Assert.Empty(kernel.Check(new(0), new(2000)));
        Refusal.Says(() => kernel.Of(Body.Earth, Body.Sun, new(3500)), "made.bsp", "body 399 is damaged in record 4");
    }

    [Fact]
    public void A_kernel_that_was_copied_as_text_is_refused()
    {
        string text = Encoding.Latin1.GetString(Bytes(Whole)).Replace("\r\n", "\n");

        Refusal.Says(() => Open(Encoding.Latin1.GetBytes(text)), "copied as text");
    }

    [Theory]
    [InlineData("", "does not start with DAF/SPK")]
    [InlineData("<!DOCTYPE html>", "does not start with DAF/SPK")]
    [InlineData("DAF/SPK ", "cut short")]
    [InlineData("DAF/PCK ", "of the kind DAF/PCK,")]
    [InlineData("KPL/LSK\n", "of the kind KPL/LSK,")]
    [InlineData("DAFETF NAIF DAF ENCODED TRANSFER FILE", "transfer format")]
    [InlineData("\u001F\u008B", "gzipped")]
    [InlineData("version https://git-lfs", "Git LFS pointer")]
    public void Another_kind_of_file_is_named(string start, string cause) =>
        Refusal.Says(() => Open(Encoding.Latin1.GetBytes(start)), cause);

    [Fact]
    public void A_damaged_kernel_is_refused_or_gives_finite_numbers() =>
        Mutations.Survive(
            [Bytes(Whole), Bytes([.. Whole.Select(segment => segment with { Type = 3 })], isBigEndian: true)],
            bytes =>
            {
                var kernel = Open(bytes);
                kernel.Check(new(0), new(4000));
                foreach (var body in Enum.GetValues<Body>())
                {
                    var state = kernel.Of(body, Body.Sun, new(1500));
                    Assert.True(double.IsFinite(state.Km.Length + state.KmPerS.Length));
                }
            }
        );

    private sealed class CountingStream(byte[] bytes) : MemoryStream(bytes)
    {
        public long BytesRead { get; private set; }

        public override int Read(byte[] buffer, int offset, int count)
        {
            int read = base.Read(buffer, offset, count);
            BytesRead += read;
            return read;
        }
    }
}
