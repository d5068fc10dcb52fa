namespace Fsw.Hal.Bench;

/// <summary>The first message on a connection, which tells the bench which terminal it is to play.</summary>
public readonly record struct BenchHello(int Version, long Node, int Terminal);
