namespace Fsw.Ttc.Cfdp;

/// <summary>Names one transfer.</summary>
/// <param name="EntityBytes">The width of both entity ids on the wire.</param>
/// <param name="NumberBytes">The width of the number on the wire.</param>
public readonly record struct Transaction(
    ulong Source,
    ulong Number,
    ulong Destination,
    int EntityBytes = 1,
    int NumberBytes = 4
)
{
    // The entity ids of the two ends.
    private const ulong Ground = 1;
    private const ulong Board = 2;

    public static Transaction Up(uint number) => new(Ground, number, Board);

    public static Transaction Down(uint number) => new(Board, number, Ground);
}
