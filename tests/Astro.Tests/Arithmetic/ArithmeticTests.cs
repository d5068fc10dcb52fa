using Fsw.Astro.Arithmetic;

namespace Fsw.Astro.Tests.Arithmetic;

public class ArithmeticTests
{
    [Fact]
    public void Portable_functions_agree_with_the_runtime_s()
    {
        var random = new SeededRandom(1);
        for (int round = 0; round < 20_000; round++)
        {
            double x = random.Between(-100, 100);
            double y = random.Between(-100, 100);
            double unit = random.Between(-1, 1);
            Assert.Equal(Math.Sin(x), PortableMath.Sin(x), 1e-14);
            Assert.Equal(Math.Cos(x), PortableMath.Cos(x), 1e-14);
            Assert.Equal(Math.Atan2(y, x), PortableMath.Atan2(y, x), 1e-13);
            Assert.Equal(Math.Acos(unit), PortableMath.Acos(unit), 1e-13);
            Assert.Equal(Math.Log(Math.Abs(x)), PortableMath.Log(Math.Abs(x)), 1e-13);
            Assert.Equal(1, PortableMath.Exp(x) / Math.Exp(x), 1e-12);
        }
    }

    [Fact]
    public void Checksums_give_their_published_check_values()
    {
        Assert.Equal(0xE3069283, Checksums.Crc32C("123456789"u8));
        Assert.Equal(0x29B1, Checksums.Crc16("123456789"u8));
    }

    [Fact]
    public void The_generator_gives_the_SplitMix64_sequence() =>
        Assert.Equal(0xE220A8397B1DCDAF, new SeededRandom(0).NextBits());

    [Fact]
    public void A_rotation_is_found_again_from_its_axes()
    {
        var random = new SeededRandom(2);
        for (int round = 0; round < 200; round++)
        {
            var rotation = Rotation.About(
                new Vector3D(random.Normal(), random.Normal(), random.Normal()).Unit(),
                random.Between(-Math.PI, Math.PI)
            );
            var found = Rotation.FromAxes(
                rotation.Apply(Vector3D.UnitX),
                rotation.Apply(Vector3D.UnitY),
                rotation.Apply(Vector3D.UnitZ)
            );
            Assert.Equal(0, (found.Apply(new(1, 2, 3)) - rotation.Apply(new(1, 2, 3))).Length, 1e-12);
        }
    }
}
