using Fsw.Ttc.Dictionary;

namespace Fsw.Testbed.Commanding;

/// <summary>One thing that an operator has asked for, however many packets the ground makes of it.</summary>
internal sealed class Order(Message command)
{
    public Message Command => command;

    /// <summary>The plan that it is about, or 0.</summary>
    public uint PlanId { get; init; }

    /// <summary>How often the node has been seen to run it.</summary>
    public int Runs { get; set; }

    /// <summary>The boot in which it last ran.</summary>
    public int BootAtRun { get; set; }

    /// <summary>Whether it has met a dead disk, and the power failed before that had worked again.</summary>
    public bool IsBeyondRecord { get; set; }

    /// <summary>Whether the node has said that its last run did what was asked.</summary>
    public bool TookEffect { get; set; }

    public bool Is(MessageType type) => command.Type == type;

    /// <summary>Whether it is to turn one terminal's laser off.</summary>
    public bool TurnsOff(int terminal)
    {
        if (Is(Commands.SetSafeMode))
            return command.Flag("safe");
        return Is(Commands.InhibitTerminal)
            && command.Flag("inhibited")
            && command.Whole("terminal") == (ulong)terminal;
    }
}
