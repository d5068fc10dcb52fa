using Fsw.Astro.Arithmetic;
using Fsw.Testbed.Simulation;
using Fsw.Ttc.Packets;

namespace Fsw.Testbed.Commanding;

/// <summary>Draws what goes wrong: links, clocks, power, recordings, other stations, and mistakes.</summary>
/// <param name="interrupt">Has another station run a session, while the one in hand waits.</param>
internal sealed class TroubleDraws(SeededRandom random, CommandPath path, CommandingTally tally, Action interrupt)
{
    // Each happens once in so many steps, or in so many sessions.
    private const int StepsPerRestart = 400;
    private const int StepsPerArmedCut = 400;
    private const int StepsPerReplay = 40;
    private const int StepsPerInterruption = 60;
    private const int StepsPerClockStep = 1000;
    private const int SessionsPerMistake = 8;
    private const int SessionsPerMending = 4;
    private const int SessionsPerWrongClock = 5;
    private const int SessionsPerWildCounter = 2000;

    private const int ReplaysAfterMistake = 8;
    private const int MaxChangesUntilCut = 20;
    private const double MaxDelayS = 2;
    private const double MaxScatterS = 3;
    private const double MaxLossShare = 0.4;
    private const double MaxRepeatShare = 0.3;

    private static readonly double[] ClockErrorsS = [0.5, 30, 3000, Units.SecondsPerDay, 365.0 * Units.SecondsPerDay];
    private static readonly ulong[] WildCounters = [1UL << 61, 1UL << 62, 3UL << 62, ulong.MaxValue];

    // After one fast clock every station must catch up, which would hide what happens when none need.
    private readonly bool _hasWrongGroundClocks = random.Coin();

    private bool _isPaused;
    private bool _isInterrupting;

    // A mistake is single only if the node has been commanded on a sound disk since the last.
    private bool _mayMakeMistake;

    public ChannelSettings Channel()
    {
        double delayS = SometimesUpTo(MaxDelayS);
        double scatterS = SometimesUpTo(MaxScatterS);
        double lossShare = SometimesUpTo(MaxLossShare);
        double repeatShare = SometimesUpTo(MaxRepeatShare);
        return new ChannelSettings(delayS, scatterS, lossShare, repeatShare);
    }

    public double ClockErrorS()
    {
        bool isWrong = random.OneIn(SessionsPerWrongClock);
        return isWrong && _hasWrongGroundClocks ? WrongClockS() : 0;
    }

    public void Pause()
    {
        _isPaused = true;
        path.Board.Disk.ChangesUntilCut = null;
    }

    public void Resume() => _isPaused = false;

    public void AllowNextMistake() => _mayMakeMistake = true;

    public void BetweenSessions()
    {
        bool isWild = random.OneIn(SessionsPerWildCounter);
        if (isWild)
            SendWildCounter();

        bool isMistaken = path.Board.Mistake != Mistake.None;
        bool changes = random.OneIn(isMistaken ? SessionsPerMending : SessionsPerMistake);
        if (changes && isMistaken)
            Mend();
        else if (changes && _mayMakeMistake)
            MakeMistake();
    }

    public void AfterStep()
    {
        if (_isPaused)
            return;
        if (random.OneIn(StepsPerRestart))
            path.Restart();
        if (random.OneIn(StepsPerArmedCut))
            path.Board.Disk.ChangesUntilCut = random.Below(MaxChangesUntilCut);
        if (random.OneIn(StepsPerReplay))
            path.Replay();
        if (random.OneIn(StepsPerClockStep))
            StepBoardClock();
        if (random.OneIn(StepsPerInterruption))
            Interrupt();
    }

    private void MakeMistake()
    {
        var mistake = (Mistake)(1 + random.Below(Enum.GetValues<Mistake>().Length - 1));
        tally.Add(Tally.Mistakes);
        _mayMakeMistake = false;
        path.Board.Make(mistake);

        // These show only at a boot, and the others should often meet one.
        bool restarts = random.Coin();
        if (restarts || mistake is Mistake.WrongNode or Mistake.SpoiltFile)
            path.Restart();

        // If the mistake has cost the node its counters, it shows before a new command raises them.
        for (int replay = 0; replay < ReplaysAfterMistake; replay++)
            path.Replay();
    }

    private void Mend()
    {
        bool needsRestart = path.Board.Mistake == Mistake.WrongNode;
        path.Board.Make(Mistake.None);
        bool restarts = random.Coin();
        if (restarts || needsRestart)
            path.Restart();
    }

    private void StepBoardClock()
    {
        tally.Add(Tally.ClockSteps);
        bool isCorrected = random.Coin();
        double errorS = isCorrected ? 0 : WrongClockS();
        path.Step(() => path.Board.SetClockError(errorS));
    }

    private void Interrupt()
    {
        if (_isInterrupting)
            return;
        _isInterrupting = true;
        interrupt();
        _isInterrupting = false;
    }

    private void SendWildCounter()
    {
        ulong counter = WildCounters[random.Below(WildCounters.Length)];
        var type = Ttc.Dictionary.Commands.Ping;
        var ping = new Telecommand(Apids.Pus, SequenceCount: 0, type.Service, type.Subtype, []);
        var session = path.Connect(new ChannelSettings(), clockErrorS: 0, usesFrames: false);
        session.Up.Send(new Uplinked(path.Board.Key.Sign(ping, counter), Order: null, session), path.TrueTime);
    }

    private double WrongClockS()
    {
        double sizeS = ClockErrorsS[random.Below(ClockErrorsS.Length)];
        bool isFast = random.Coin();
        return isFast ? sizeS : -sizeS;
    }

    private double SometimesUpTo(double most)
    {
        bool isNone = random.Coin();
        return isNone ? 0 : random.Between(0, most);
    }
}
