using Fsw.Astro;

namespace Fsw.OperatorConsole.Views;

/// <summary>The page counts time in Unix seconds.</summary>
internal static class PageTime
{
    private const int Decimals = 3;

    public static double ForPage(this Instant time) => Math.Round(time.SecondsSince(default), Decimals);
}
