using static Fsw.Ttc.Dictionary.CommonFields;

namespace Fsw.Ttc.Dictionary;

/// <summary>The events of file transfer, numbered from 75.</summary>
public static class TransferMessages
{
    public static MessageType TransferFailed { get; } =
        Events.Event(
            75,
            Severity.Low,
            "transfer_failed",
            "transfer {transaction} has failed: {cause}",
            "Mend the cause, and start the transfer again.",
            Transaction,
            Cause
        );

    public static MessageType TransferSuspended { get; } =
        Events.Event(
            76,
            Severity.Info,
            "transfer_suspended",
            "transfer {transaction} waits for its sender, who is silent",
            "Resume it. If the sender is only far away, set cfdp.light_time_s.",
            Transaction
        );

    public static MessageType TransferDropped { get; } =
        Events.Event(
            77,
            Severity.Low,
            "transfer_dropped",
            "transfer {transaction} was left unused, and has made room for another",
            "If its file is still wanted, send it again.",
            Transaction
        );

    public static MessageType Misaddressed { get; } =
        Events.Event(
            78,
            Severity.Low,
            "transfer_misaddressed",
            "transfer {transaction} is from entity {source} to {destination}, expected from {ground} to {board}",
            "Give the ground the entity ids of the daemon's [cfdp] table.",
            Transaction,
            Field.Ordinal("source", 8),
            Field.Ordinal("destination", 8),
            Field.Ordinal("ground", 8),
            Field.Ordinal("board", 8)
        );

    internal static IEnumerable<MessageType> AllEvents =>
        [TransferFailed, TransferSuspended, TransferDropped, Misaddressed];
}
