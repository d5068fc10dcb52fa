using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;

namespace Fsw.Daemon.Commanding;

/// <summary>The reports that a command has had so far, which a repeat of it gets again.</summary>
/// <param name="destinationId">The command's source id.</param>
internal sealed class Answer(ushort destinationId, int acknowledgementFlags = Telecommand.AllReports)
{
    public ushort DestinationId => destinationId;

    public List<Message> Reports { get; } = [];

    public bool WantsAcceptance => (acknowledgementFlags & Telecommand.AcceptanceFlag) != 0;

    public bool WantsCompletion => (acknowledgementFlags & Telecommand.CompletionFlag) != 0;
}
