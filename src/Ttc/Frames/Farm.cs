namespace Fsw.Ttc.Frames;

/// <summary>
/// FARM-1, the receiving end of COP-1 (CCSDS 232.1-B), for one virtual channel. Each frame is passed on at once, so it
/// has no wait state.
/// </summary>
internal sealed class Farm(int channel)
{
    // A frame less than this far ahead asks for the ones before it, and one at most this far behind is a repeat.
    private const int HalfWindow = 64;

    private const byte Unlock = 0x00;
    private const byte SetExpected = 0x82;

    private const uint Cop1InEffect = 1 << 24;
    private const int ChannelShift = 18;
    private const uint LockoutFlag = 1 << 13;
    private const uint RetransmitFlag = 1 << 11;
    private const int BypassCountShift = 9;
    private const uint BypassCountMask = 0b11;

    // V(R).
    private byte _expected;
    private bool _isLockedOut;
    private bool _wantsRetransmission;
    private uint _bypassCount;

    /// <summary>The communications link control word, which tells the ground this state.</summary>
    public uint Clcw
    {
        get
        {
            uint word = Cop1InEffect | ((uint)channel << ChannelShift) | _expected;
            word |= (_bypassCount & BypassCountMask) << BypassCountShift;
            if (_isLockedOut)
                word |= LockoutFlag;
            if (_wantsRetransmission)
                word |= RetransmitFlag;
            return word;
        }
    }

    /// <summary>Says whether the frame's data is to be passed on.</summary>
    public bool Accept(TcFrame frame)
    {
        if (frame.Type == TcFrameType.Sequenced)
            return AcceptInSequence(frame.Sequence);
        if (frame.Type == TcFrameType.Control)
            Obey(frame.Data);
        _bypassCount++;
        return frame.Type == TcFrameType.Expedited;
    }

    private bool AcceptInSequence(byte sequence)
    {
        if (_isLockedOut)
            return false;
        int ahead = (sbyte)(sequence - _expected);
        if (ahead == 0)
        {
            _expected++;
            _wantsRetransmission = false;
            return true;
        }

        if (ahead is >= HalfWindow or < -HalfWindow)
            _isLockedOut = true;
        else if (ahead > 0)
            _wantsRetransmission = true;
        return false;
    }

    private void Obey(byte[] order)
    {
        switch (order)
        {
            case [Unlock]:
                _isLockedOut = false;
                _wantsRetransmission = false;
                break;
            case [SetExpected, 0, _] when _isLockedOut:
                break;
            case [SetExpected, 0, byte expected]:
                _expected = expected;
                _wantsRetransmission = false;
                break;
            default:
                throw new InvalidDataException("the control frame is neither Unlock nor Set V(R)");
        }
    }
}
