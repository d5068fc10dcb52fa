using Fsw.Ground.Commanding.Xtce;
using static Fsw.Ground.Commanding.Xtce.XtceMarkup;

namespace Fsw.Ground.Commanding;

/// <summary>How commands are laid out. Telemetry is the same in every form.</summary>
public enum XtceForm
{
    /// <summary>For the packet link: a counter and a signature come before the CRC.</summary>
    Hmac,

    /// <summary>Plain PUS, for transfer frames, where SDLS vouches for the packet.</summary>
    Sdls,

    /// <summary>
    /// Plain PUS as Yamcs needs it. It appends the CRC itself, and keeps the sequence count in its command history.
    /// </summary>
    Yamcs,
}

/// <summary>The dictionary as XTCE 1.2. docs/xtce.md says what a ground system must fill in.</summary>
public static class XtceDocument
{
    public const int DefaultVerifyS = 120;

    public static string Write() => Write(XtceForm.Hmac, DefaultVerifyS);

    /// <param name="verifyS">How long after its release a command's reports are waited for.</param>
    public static string Write(XtceForm form, int verifyS)
    {
        var verifiers = new XtceVerifiers(form, verifyS);
        var telemetry = XtceTelemetry.MetaData(verifiers.GroundParameters);
        var commands = new XtceCommands(form, verifiers).MetaData();
        var system = Element("SpaceSystem", Name("Fsw"), telemetry, commands);
        return $"<?xml version=\"1.0\" encoding=\"utf-8\"?>\n{system}\n";
    }
}
