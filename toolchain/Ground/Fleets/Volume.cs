namespace Fsw.Ground.Fleets;

internal static class Volume
{
    private const double Step = 1000;

    private static readonly string[] Units = ["Tbit", "Gbit", "Mbit", "kbit"];

    /// <summary>In the largest unit of which it is at least one.</summary>
    public static string Text(double tbit)
    {
        if (tbit == 0)
            return "0 bit";

        double amount = tbit;
        foreach (string unit in Units)
        {
            if (amount >= 1)
                return $"{amount:0.##} {unit}";
            amount *= Step;
        }

        return $"{amount:0} bit";
    }
}
