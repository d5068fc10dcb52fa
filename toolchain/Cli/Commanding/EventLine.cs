using Fsw.Astro;
using Fsw.Ground.Commanding;
using Fsw.Ground.Networks;
using Fsw.Ttc.Dictionary;

namespace Fsw.Cli.Commanding;

/// <summary>A daemon's event as the operator sees it: its time, its severity and its text.</summary>
internal static class EventLine
{
    private const int SeverityColumns = 6;

    public static string Of(Instant time, Message raised, NodeNames names)
    {
        string severity = Events.SeverityOf(raised.Type).ToString().ToLowerInvariant();
        return $"{time} {severity.PadRight(SeverityColumns)} {MessageText.Of(raised, names)}";
    }

    /// <summary>On standard error, with the names that the command knows.</summary>
    public static void Print(Instant time, Message raised) =>
        Console.Error.WriteLine(Of(time, raised, Messages.Legend.Names));
}
