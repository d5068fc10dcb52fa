using Fsw.Ttc.Dictionary;

namespace Fsw.Testbed.Commanding;

/// <summary>Which lasers must be off: those whose last order, of safe mode or of an inhibit, said so.</summary>
internal sealed class SwitchModel(FaultyBoard board, CommandingTally tally)
{
    private const int SafeModeSwitch = FaultyBoard.Terminals;

    // One for each terminal's inhibit, and the last for safe mode.
    private readonly bool[] _isOn = new bool[FaultyBoard.Terminals + 1];
    private readonly bool[] _isStored = new bool[FaultyBoard.Terminals + 1];

    public void SeeRun(Order order, bool isStored)
    {
        var command = order.Command;
        if (order.Is(Commands.SetSafeMode))
            Set(SafeModeSwitch, command.Flag("safe"), isStored);
        else if (order.Is(Commands.InhibitTerminal))
            Set((int)command.Whole("terminal"), command.Flag("inhibited"), isStored);
    }

    /// <summary>A restart may forget what the node has said that it could not store.</summary>
    public void SeeRestart()
    {
        for (int place = 0; place < _isOn.Length; place++)
            _isOn[place] &= _isStored[place];
    }

    public void Check()
    {
        // A node that cannot read its inhibits starts in safe mode, and the ground may end that.
        bool knowsInhibits = board.CanSeeItsState;
        foreach (var unit in board.Flight.Terminals)
        {
            bool mustBeOff = _isOn[SafeModeSwitch] || (_isOn[unit.Index] && knowsInhibits);
            if (!mustBeOff || unit.IsToldToPark)
                continue;

            tally.Fail(Tally.LasersLate, $"terminal {unit.Index} is free, though it was last ordered off");
            Array.Clear(_isOn);
        }
    }

    private void Set(int place, bool isOn, bool isStored)
    {
        _isOn[place] = isOn;
        _isStored[place] = isStored;
    }
}
