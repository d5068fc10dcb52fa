using Fsw.Daemon.Storage;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Commanding;

/// <summary>The commands that stow terminals and free them again. They work even when the disk does not.</summary>
internal sealed class ModeCommands(StateStore store, int terminalCount, Action<Message> raise)
{
    public Outcome SetSafeMode(Request request)
    {
        bool isSafe = request.Command.Flag("safe");
        store.SaveOrKeepInMemory(store.State with { SafeMode = isSafe });
        raise(Events.SafeMode.With(isSafe));
        return Outcome.StateChanged;
    }

    public Outcome InhibitTerminal(Request request)
    {
        int terminal = (int)request.Command.Whole("terminal");
        if (terminal >= terminalCount)
            throw new InvalidDataException($"terminal is {terminal}, expected 0 to {terminalCount - 1}");

        bool isInhibited = request.Command.Flag("inhibited");
        store.SaveOrKeepInMemory(store.State.WithInhibit(terminal, isInhibited));
        raise(Events.Inhibited.With(terminal, isInhibited));
        return Outcome.StateChanged;
    }
}
