using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;

namespace Fsw.Ttc.Board;

/// <summary>What a command that turns lasers off asks for. Such a command waits for nothing.</summary>
/// <param name="Terminal">Null for all of them.</param>
public sealed record LaserOff(int? Terminal)
{
    private static readonly MessageType[] Types = [Commands.SetSafeMode, Commands.InhibitTerminal];

    /// <summary>Null for any other command, and for one that is malformed.</summary>
    public static LaserOff? In(Telecommand packet)
    {
        if (!Array.Exists(Types, type => type.Service == packet.Service && type.Subtype == packet.Subtype))
            return null;

        try
        {
            return Of(Message.Decode(Types, packet.Service, packet.Subtype, packet.Arguments));
        }
        catch (InvalidDataException)
        {
            return null;
        }
    }

    /// <summary>Null for any other command.</summary>
    public static LaserOff? Of(Message command)
    {
        if (command.Type == Commands.SetSafeMode)
            return command.Flag("safe") ? new LaserOff(Terminal: null) : null;
        bool inhibits = command.Type == Commands.InhibitTerminal && command.Flag("inhibited");
        return inhibits ? new LaserOff((int)command.Whole("terminal")) : null;
    }
}
