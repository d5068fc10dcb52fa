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
    /// <summary>From the ground to the board, under their default entity ids.</summary>
    public static Transaction Up(uint number) => CfdpSettings.Default.Up(number);

    /// <summary>From the board to the ground, under their default entity ids.</summary>
    public static Transaction Down(uint number) => CfdpSettings.Default.Down(number);

    /// <summary>Whether both name one transfer. An id is the same id at any width.</summary>
    public bool IsSameAs(Transaction other) =>
        Source == other.Source && Number == other.Number && Destination == other.Destination;

    /// <summary>The bytes that an id needs. Some implementations read only 1, 2, 4 or 8.</summary>
    internal static int WidthOf(ulong id) =>
        id switch
        {
            <= byte.MaxValue => sizeof(byte),
            <= ushort.MaxValue => sizeof(ushort),
            <= uint.MaxValue => sizeof(uint),
            _ => sizeof(ulong),
        };
}
