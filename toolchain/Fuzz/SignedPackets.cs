using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;

namespace Fsw.Fuzz;

/// <summary>Packets as a holder of the key would make them.</summary>
internal static class SignedPackets
{
    /// <summary>Above every counter that went into a node's image, since the ground counts in microseconds.</summary>
    public static ulong FirstCounter => (ulong)SmallFleet.Epoch.UnixMicroseconds;

    public static Telecommand Unsigned(Message command) =>
        new(Apids.Pus, SequenceCount: 0, command.Type.Service, command.Type.Subtype, command.Encode());

    public static byte[] Command(LinkKey key, Message command, ulong counter) => key.Sign(Unsigned(command), counter);
}
