using Fsw.Ttc.Cfdp;
using Fsw.Ttc.Dictionary;

namespace Fsw.Ttc.Board;

/// <summary>An authentic packet from the ground.</summary>
public abstract record Arrival(ulong Counter);

/// <summary>A fresh command. Its counter must be made durable before it runs.</summary>
public sealed record CommandArrival(ulong Counter, uint RequestId, Message Command) : Arrival(Counter);

/// <summary>Part of a transfer. These may come in any order, so the transfer judges the counter.</summary>
public sealed record FileArrival(ulong Counter, Pdu Pdu) : Arrival(Counter);

/// <summary>A command that is not to run, with the report that says why.</summary>
public sealed record RejectedArrival(ulong Counter, Message Report) : Arrival(Counter);
