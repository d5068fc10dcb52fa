namespace Fsw.Ground.ContactPlans.Csv;

/// <summary>What a table's column can say of a contact or a take. A take's node is its <see cref="From"/>.</summary>
internal enum Quantity
{
    From,
    To,
    Start,
    End,
    Duration,
    Rate,
    Range,
    Confidence,
    Volume,
}

internal static class Quantities
{
    public static bool IsNode(this Quantity quantity) => quantity is Quantity.From or Quantity.To;

    public static bool IsTime(this Quantity quantity) => quantity is Quantity.Start or Quantity.End;
}
