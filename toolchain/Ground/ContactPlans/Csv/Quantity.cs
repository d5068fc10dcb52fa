namespace Fsw.Ground.ContactPlans.Csv;

/// <summary>
/// What a table's column can say. The node of a take or of a forecast is its <see cref="From"/>, and the chance of a
/// clear sky is a <see cref="Confidence"/>.
/// </summary>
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
    Cloud,
}

internal static class Quantities
{
    public static bool IsNode(this Quantity quantity) => quantity is Quantity.From or Quantity.To;

    public static bool IsTime(this Quantity quantity) => quantity is Quantity.Start or Quantity.End;
}
