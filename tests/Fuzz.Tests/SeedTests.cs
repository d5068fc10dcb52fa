namespace Fsw.Fuzz.Tests;

public class SeedTests
{
    public static TheoryData<string> Decoders => [.. Harness.Decoders];

    /// <summary>A harness that no longer gets past a checksum or a signature would find nothing, and pass.</summary>
    [Theory]
    [MemberData(nameof(Decoders))]
    public void Every_seed_gets_past_its_decoder(string decoder)
    {
        var harness = new Harness(decoder);
        byte[][] seeds = [.. harness.Seeds];

        Assert.NotEmpty(seeds);
        Assert.All(seeds, seed => Assert.True(harness.Run(seed)));
        Assert.False(harness.Run([]));
    }
}
