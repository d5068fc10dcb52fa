namespace Fsw.Ttc.Dictionary;

/// <summary>The bundle agent's housekeeping structures, numbered from 20, and its events, from 60.</summary>
public static class BundleMessages
{
    internal static IReadOnlyList<MessageType> Declared { get; } = [];
}
