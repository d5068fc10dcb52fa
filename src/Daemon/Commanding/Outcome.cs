using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Commanding;

/// <summary>
/// What a handler has made of its command. A handler that refuses one throws an <see cref="InvalidDataException"/>
/// instead, and one that cannot store its effect throws an <see cref="IOException"/>.
/// </summary>
internal sealed class Outcome
{
    private Outcome() { }

    /// <summary>It is complete, and has changed nothing that is flown.</summary>
    public static Outcome Done { get; } = new();

    /// <summary>It is complete once the node has brought what it flies in line with the stored state.</summary>
    public static Outcome StateChanged { get; } = new() { ChangesState = true };

    /// <summary>It is a load that takes seconds, so its verdict comes at a later tick.</summary>
    public static Outcome Loading { get; } = new() { IsLoading = true };

    public bool ChangesState { get; private init; }

    public bool IsLoading { get; private init; }

    public IReadOnlyList<Message> Reports { get; private init; } = [];

    /// <summary>It is complete, and these go to the station that asked.</summary>
    public static Outcome Reporting(params IReadOnlyList<Message> reports) => new() { Reports = reports };
}
