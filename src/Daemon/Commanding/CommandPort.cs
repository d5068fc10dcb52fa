using System.Buffers.Binary;
using Fsw.Astro;
using Fsw.BundleAgent.Store;
using Fsw.Ttc.Board;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;

namespace Fsw.Daemon.Commanding;

/// <summary>The node's end of the command link: it admits packets, answers repeats, and moves files.</summary>
internal sealed class CommandPort
{
    private readonly TelemetryOutput _output;

    // Anyone can play a recording, so old packets have a limit of their own, which takes nothing from new ones.
    private readonly TokenBucket _oldPacketLimit = new(CommandGate.CommandsPerS, CommandGate.CommandBurst);

    public CommandPort(IDisk disk, LinkKey key, NodeSettings settings, TelemetryOutput output, Action<Message> raise)
    {
        _output = output;
        History = new CommandHistory(disk, output.Now, raise);
        Gate = new CommandGate(key, History.Counters);
        Uplink = new FileUplink(disk, settings.MaxUplinkBytes, settings.Cfdp, output, raise);
        Downlink = new FileDownlink(settings.Cfdp, output, raise);

        // PDUs that were journalled after the last command have spent their counters too.
        ulong journalled = Uplink.HighestJournalledCounter;
        if (journalled > 0 && ReplayCounters.IsUsable(journalled))
            History.Counters.Raise(new(AuthenticPacket.SignedChannel, NextCommand: 0, NextFile: journalled + 1));
    }

    public CommandGate Gate { get; }

    public CommandHistory History { get; }

    public FileUplink Uplink { get; }

    public FileDownlink Downlink { get; }

    public IEnumerable<Message> CounterReports()
    {
        var counters = History.Counters;
        var channels = counters.Channels.Select(known => known.Channel).Append(AuthenticPacket.SignedChannel);
        var rows = channels.Distinct().Order().Select(counters.Of);
        return rows.Select(row => Reports.Counters.With(row.Channel, row.LastCommand, row.LastFile));
    }

    /// <summary>Deals with a packet, and gives back the command in it, if there is one to run.</summary>
    public Request? Receive(AuthenticPacket packet, IReturnPath path, Instant now, double monotonicS)
    {
        History.FollowTime(monotonicS);
        History.ReadWithheldRecord();
        var arrival = Gate.Admit(packet, monotonicS);
        switch (arrival)
        {
            case CommandArrival accepted:
                return Accept(accepted, packet, path, now, monotonicS);
            case RejectedArrival rejected when CodeOf(rejected) == FailureCode.Replayed:
                AnswerOld(rejected, packet, path, monotonicS);
                break;
            case RejectedArrival rejected:
                Reject(rejected, packet, path);
                break;
            case FileArrival part when part.Pdu.IsTowardSender:
                Downlink.Receive(part.Pdu, path, monotonicS);
                break;
            case FileArrival part:
                ReceiveUplinked(part, packet, path, monotonicS);
                break;
        }

        return null;
    }

    public void Tick(double monotonicS)
    {
        History.FollowTime(monotonicS);
        History.RetryIfDue();
        Uplink.Tick(monotonicS);
        Downlink.Tick(monotonicS);
    }

    private static FailureCode CodeOf(RejectedArrival rejected) => (FailureCode)rejected.Report.Whole("code");

    private static uint RequestIdOf(AuthenticPacket packet) => BinaryPrimitives.ReadUInt32BigEndian(packet.Bytes);

    private Request Accept(
        CommandArrival accepted,
        AuthenticPacket packet,
        IReturnPath path,
        Instant now,
        double monotonicS
    )
    {
        var answer = new Answer(accepted.SourceId, accepted.AcknowledgementFlags);
        ulong fingerprint = CommandHistory.FingerprintOf(packet);
        if (Commands.OnlyAsks(accepted.Command.Type))
            History.AddQuestion(fingerprint, answer);
        else
            History.AddCommand(fingerprint, answer);

        // It runs even if the disk refuses, since a spacecraft that cannot be commanded is worse off.
        History.MarkChanged();
        History.TryStore();
        var request = new Request(accepted.RequestId, accepted.Command, path, now, monotonicS)
        {
            Answer = answer,
            Channel = packet.Channel,
        };
        _output.Accept(request);
        return request;
    }

    private void Reject(RejectedArrival rejected, AuthenticPacket packet, IReturnPath path)
    {
        var answer = new Answer(rejected.SourceId);
        _output.Add(answer, rejected.Report, path);
        if (!rejected.IsFresh)
            return;

        // One that came too fast is not remembered, so its repeat is told that it may be sealed anew.
        History.MarkChanged();
        if (CodeOf(rejected) == FailureCode.Malformed)
            History.AddQuestion(CommandHistory.FingerprintOf(packet), answer);
    }

    private void AnswerOld(RejectedArrival rejected, AuthenticPacket packet, IReturnPath path, double monotonicS)
    {
        bool mayAnswer = _oldPacketLimit.TryTake(monotonicS);
        if (!mayAnswer)
            return;

        ulong fingerprint = CommandHistory.FingerprintOf(packet);
        if (History.AnswerTo(fingerprint) is { } first)
        {
            _output.Repeat(first, path);
            return;
        }

        // "It never will run" must hold through a restart.
        History.TryStore();
        uint requestId = RequestIdOf(packet);
        ulong highest = rejected.Report.Whole("counter");
        string cause = $"{rejected.Report.Show("cause")}; {OutcomeOf(fingerprint)}";
        var answer = new Answer(rejected.SourceId);
        _output.Add(answer, Reports.Rejected.With(requestId, FailureCode.Replayed, highest, cause), path);

        // A sender with no source id may have been written for the first release, which gave one report.
        if (rejected.SourceId == 0)
            return;
        double notRunS = History.NotRunS(fingerprint);
        _output.Add(answer, Reports.Stale.With(requestId, packet.Counter, highest, notRunS), path);
    }

    private string OutcomeOf(ulong fingerprint)
    {
        if (History.WasAccepted(fingerprint))
            return "it was accepted before a restart, and its outcome is unknown";
        return History.IsComplete ? "it has changed nothing" : "if it was sent long ago, its outcome is unknown";
    }

    private void ReceiveUplinked(FileArrival part, AuthenticPacket packet, IReturnPath path, double monotonicS)
    {
        bool isTaken = Uplink.Receive(part, part.IsFresh, path, monotonicS);
        if (!isTaken)
            AnswerOldPdu(packet, path, monotonicS);
    }

    private void AnswerOldPdu(AuthenticPacket packet, IReturnPath path, double monotonicS)
    {
        Gate.CountReplay();
        bool mayAnswer = _oldPacketLimit.TryTake(monotonicS);
        if (!mayAnswer)
            return;

        // The higher of the two, so that the command which follows the file is not turned away in its turn.
        var counters = History.Counters.Of(packet.Channel);
        ulong highest = Math.Max(counters.LastFile, counters.LastCommand);
        _output.Send(Reports.Stale.With(RequestIdOf(packet), packet.Counter, highest, 0), path);
    }
}
