using Fsw.Ground.Commanding.Xtce;
using static Fsw.Ground.Commanding.Xtce.XtceMarkup;

namespace Fsw.Ground.Commanding;

/// <summary>
/// The dictionary as XTCE 1.2. A ground system must still fill in a command's length, count, signature and CRC.
/// </summary>
public static class XtceDocument
{
    public static string Write()
    {
        var system = Element("SpaceSystem", Name("Fsw"), XtceTelemetry.MetaData(), XtceCommands.MetaData());
        return $"<?xml version=\"1.0\" encoding=\"utf-8\"?>\n{system}\n";
    }
}
