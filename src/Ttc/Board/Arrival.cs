using Fsw.Ttc.Cfdp;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;

namespace Fsw.Ttc.Board;

/// <summary>An authentic packet from the ground.</summary>
public abstract record Arrival(ulong Counter)
{
    /// <summary>Whether its counter was above all earlier ones of its kind, and has now been spent.</summary>
    public bool IsFresh { get; init; }

    /// <summary>For a command, the PUS source id, to which its reports are addressed.</summary>
    public ushort SourceId { get; init; }
}

/// <summary>A fresh command. Its counter must be made durable before it runs.</summary>
public sealed record CommandArrival(ulong Counter, uint RequestId, Message Command) : Arrival(Counter)
{
    public int AcknowledgementFlags { get; init; } = Telecommand.AllReports;
}

/// <summary>Part of a transfer. These may come in any order, so only the start of a transfer need be fresh.</summary>
public sealed record FileArrival(ulong Counter, Pdu Pdu) : Arrival(Counter);

/// <summary>A command that is not to run, with the report that says why.</summary>
public sealed record RejectedArrival(ulong Counter, Message Report) : Arrival(Counter);
