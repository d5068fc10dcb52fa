using System.Buffers.Binary;
using System.Security.Cryptography;
using Fsw.Astro;
using Fsw.BundleAgent.Store;
using Fsw.Daemon.Storage;
using Fsw.Ttc.Board;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Commanding;

/// <summary>The counters that are spent and the commands that spent them, so that none runs twice.</summary>
/// <remarks>
/// Invariants:
/// <list type="bullet">
/// <item>Every command that changes anything, and was accepted after <c>_completeSinceS</c>, is listed.</item>
/// <item>The running time never goes back, and never runs faster than real time. So an age is never too high.</item>
/// <item>The list and the counters outlast a restart. The answers do not.</item>
/// </list>
/// </remarks>
internal sealed class CommandHistory
{
    // A status is long, and one that is forgotten is only asked for again.
    private const int MaxQuestions = 16;
    private const double RetryPeriodS = 1;

    private readonly CommandRecordStore _store;
    private readonly Instant _bootTime;
    private readonly Queue<AcceptedCommand> _commands;
    private readonly Queue<ulong> _questions = [];
    private readonly Dictionary<ulong, Answer> _answers = [];
    private double _completeSinceS;
    private double _runningS;
    private double? _monotonicS;
    private double _retryAtS;
    private bool _isStored;
    private bool _hasFailed;

    public CommandHistory(IDisk disk, Instant now, Action<Message> raise)
    {
        _store = new CommandRecordStore(disk, raise);
        _bootTime = now;
        var record = _store.Read(now);
        _isStored = _store.TryWrite(record);
        _hasFailed = !_isStored;
        if (_hasFailed)
            record = CommandRecordStore.SpendingThePast(record, now);

        Counters = new ReplayCounters(record.Channels, record.Floor);
        _commands = new(record.Commands);
        _completeSinceS = record.CompleteSinceS;
        _runningS = record.RunningS;
    }

    public ReplayCounters Counters { get; }

    /// <summary>Is told of counters that the disk has given back, so that a copy can follow.</summary>
    public Action<ChannelCounters>? CountersRaised { get; set; }

    /// <summary>Whether no command has been forgotten.</summary>
    public bool IsComplete => double.IsNegativeInfinity(_completeSinceS);

    public static ulong FingerprintOf(AuthenticPacket packet)
    {
        Span<byte> origin = stackalloc byte[sizeof(int) + sizeof(int) + sizeof(ulong)];
        BinaryPrimitives.WriteInt32BigEndian(origin, packet.Channel);
        BinaryPrimitives.WriteInt32BigEndian(origin[sizeof(int)..], packet.Place);
        BinaryPrimitives.WriteUInt64BigEndian(origin[^sizeof(ulong)..], packet.Counter);
        return BinaryPrimitives.ReadUInt64BigEndian(SHA256.HashData([.. origin, .. packet.Bytes]));
    }

    public void FollowTime(double monotonicS)
    {
        double lastS = _monotonicS ?? monotonicS;
        _monotonicS = Math.Max(lastS, monotonicS);
        _runningS += _monotonicS.Value - lastS;
    }

    /// <summary>Reads and stores what the disk has refused, once it works again.</summary>
    public void RetryIfDue()
    {
        bool hasWork = _hasFailed || _store.AwaitsRecord;
        if (!hasWork || _runningS < _retryAtS)
            return;

        _retryAtS = _runningS + RetryPeriodS;
        ReadWithheldRecord();
        TryStore();
    }

    /// <summary>A record that the disk has withheld may come back at any time, with more spent counters.</summary>
    public void ReadWithheldRecord()
    {
        if (!_store.AwaitsRecord)
            return;
        foreach (var channel in _store.ReadAgain(_bootTime))
        {
            Counters.Raise(channel);
            CountersRaised?.Invoke(channel);
            MarkChanged();
        }
    }

    /// <summary>For a change of <see cref="Counters"/> that is to be stored before anything depends on it.</summary>
    public void MarkChanged() => _isStored = false;

    public void AddCommand(ulong fingerprint, Answer answer)
    {
        _commands.Enqueue(new AcceptedCommand(fingerprint, _runningS));
        _answers[fingerprint] = answer;
        if (_commands.Count <= CommandRecord.MaxCommands)
            return;

        var forgotten = _commands.Dequeue();
        _answers.Remove(forgotten.Fingerprint);
        _completeSinceS = Math.Max(_completeSinceS, forgotten.AcceptedAtS);
    }

    /// <summary>For a command that changes nothing.</summary>
    public void AddQuestion(ulong fingerprint, Answer answer)
    {
        _questions.Enqueue(fingerprint);
        _answers[fingerprint] = answer;
        if (_questions.Count > MaxQuestions)
            _answers.Remove(_questions.Dequeue());
    }

    public Answer? AnswerTo(ulong fingerprint) => _answers.GetValueOrDefault(fingerprint);

    public bool WasAccepted(ulong fingerprint) => _commands.Any(command => command.Fingerprint == fingerprint);

    /// <summary>For how long a packet has surely changed nothing. It is infinite if it never has.</summary>
    public double NotRunS(ulong fingerprint) => WasAccepted(fingerprint) ? 0 : _runningS - _completeSinceS;

    /// <summary>Says whether a restart would now keep all that has been spent.</summary>
    public bool TryStore()
    {
        if (_isStored)
            return true;

        var record = new CommandRecord
        {
            Channels = Counters.Channels,
            Floor = Counters.Floor,
            RunningS = _runningS,
            CompleteSinceS = _completeSinceS,
            Commands = [.. _commands],
        };
        _isStored = _store.TryWrite(record);
        _hasFailed = !_isStored;
        return _isStored;
    }
}
