using Fsw.Astro.Arithmetic;

namespace Fsw.Astro.Tests.Arithmetic;

public class LongChecksumTests
{
    private const uint ReversedPolynomial = 0x82F63B78;

    [Theory]
    [InlineData(6143)]
    [InlineData(6144)]
    [InlineData(6145)]
    [InlineData(100_003)]
    public void A_long_CRC_32C_is_that_of_the_polynomial_bit_by_bit(int length)
    {
        var random = new SeededRandom(5);
        byte[] bytes = [.. Enumerable.Range(0, length).Select(_ => (byte)random.NextBits())];
        uint crc = uint.MaxValue;
        foreach (byte octet in bytes)
        {
            crc ^= octet;
            for (int bit = 0; bit < 8; bit++)
                crc = (crc >> 1) ^ ((crc & 1) * ReversedPolynomial);
        }

        Assert.Equal(~crc, Checksums.Crc32C(bytes));
    }
}
