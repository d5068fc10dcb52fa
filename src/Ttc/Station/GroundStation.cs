using System.Buffers.Binary;
using System.Security.Cryptography;
using Fsw.Astro;
using Fsw.Ttc.Cfdp;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;

namespace Fsw.Ttc.Station;

/// <param name="LightTimeS">One way.</param>
/// <param name="PatienceS">How much longer than a round trip the spacecraft may be silent.</param>
/// <param name="RateBitsPerS">The pace at which a file goes up.</param>
public sealed record StationSettings(double LightTimeS = 0, double PatienceS = 10, double RateBitsPerS = 8e6);

/// <summary>The ground's procedures: each sends until it is answered. A refusal is an <see cref="InvalidDataException"/> with the spacecraft's cause.</summary>
public sealed class GroundStation(IRadio radio, LinkKey key, StationSettings settings)
{
    private static readonly MessageType[] Downlinked = [.. Reports.All, .. Events.All];

    private readonly Instant _start = radio.Now;
    private ulong _counter;
    private ushort _commandCount;
    private ushort _fileCount;
    private double _heardAtS;

    /// <summary>Called with each event that comes down, and its time on board.</summary>
    public Action<Instant, Message>? EventReceived { get; set; }

    private double NowS => radio.Now.SecondsSince(_start);

    private double RoundTripS => 2 * settings.LightTimeS;

    /// <summary>Reads a report or an event, and its time on board.</summary>
    public static (Instant Time, Message Message) Decode(ReadOnlySpan<byte> packet)
    {
        var telemetry = Telemetry.Decode(packet);
        return (
            telemetry.Time!.Value,
            Message.Decode(Downlinked, telemetry.Service, telemetry.Subtype, telemetry.Data)
        );
    }

    /// <summary>Runs a command, and gives the packets that it produced.</summary>
    public IReadOnlyList<Message> Run(Message command)
    {
        HashSet<ulong> requests = [];
        var answers = new Answers();
        bool accepted = false;
        for (double resendAtS = _heardAtS = NowS; ; )
        {
            if (NowS >= resendAtS)
            {
                var packet = new Telecommand(
                    Apids.Pus,
                    _commandCount++,
                    command.Type.Service,
                    command.Type.Subtype,
                    command.Encode()
                );
                radio.Send(key.Sign(packet, NextCounter()));
                requests.Add(packet.RequestId);
                resendAtS = NowS + (FileSender.RepeatS(RoundTripS) * (accepted ? 4 : 2));
            }

            if (Listen(resendAtS) is not Heard(var sequenceCount, var report))
                continue;
            if (report.Type.Service != Reports.Completed.Service)
                answers.AddReport(sequenceCount, report);
            else if (!requests.Contains(report.Whole("request")))
                continue;
            else if (report.Type == Reports.Accepted)
                accepted = true;
            else if (report.Type == Reports.Completed)
                answers.AddCompletion(sequenceCount, (int)report.Whole("packets"));
            else
                ThrowUnlessPassing(report);
            if (answers.Whole() is { } results)
                return results;
        }
    }

    /// <summary>Sends a file, and gives the command that loads it. The same file always makes the same transfer, so it can resume.</summary>
    /// <param name="progress">Called with the part that has gone, from 0 to 1.</param>
    public Message Upload(byte[] file, bool resumes = false, Action<double>? progress = null)
    {
        byte[] sha256 = SHA256.HashData(file);
        uint number = BinaryPrimitives.ReadUInt32BigEndian(sha256);
        var sender = new FileSender(Transaction.Up(number), "plan", file, RoundTripS, resumes);

        // The board takes a new transfer only with a counter above all that it has seen.
        if (RoundTripS == 0)
            Run(Commands.Ping.With());
        for (double clearAtS = _heardAtS = NowS; sender.Outcome is null; progress?.Invoke(sender.Progress))
        {
            if (NowS >= clearAtS && sender.Next(NowS) is { } pdu)
            {
                clearAtS = Math.Max(clearAtS, NowS - 0.01) + (8.0 * Send(pdu) / settings.RateBitsPerS);
                if (pdu is not EndOfFilePdu)
                    _heardAtS = Math.Max(_heardAtS, NowS);
            }

            double untilS =
                sender.Progress < 1 ? clearAtS : Math.Max(clearAtS, NowS + (FileSender.RepeatS(RoundTripS) / 8));
            if (
                Listen(untilS) is Pdu answer
                && answer.Transaction == sender.Transaction
                && sender.Receive(answer, NowS) is { } ack
            )
            {
                Send(ack);
            }
        }

        return sender.Outcome switch
        {
            Condition.NoError => Commands.LoadPlan.With(number, sha256),
            Condition.FilestoreRejection => throw new InvalidDataException(
                $"{radio.Name} has no room for a file of {file.Length:N0} bytes"
            ),
            var fault => throw new InvalidDataException($"{radio.Name} refused the transfer: {fault}"),
        };
    }

    /// <summary>The schedule in force, as JSON.</summary>
    public byte[] DownloadSchedule()
    {
        const int MostFileBytes = 1 << 28;
        var receiver = new FileReceiver(Transaction.Down((uint)NextCounter()), MostFileBytes);
        Run(Commands.SendSchedule.With(receiver.Transaction.Number, settings.LightTimeS));
        while (true)
        {
            if (Listen(NowS + 1) is not Pdu pdu || pdu.Transaction != receiver.Transaction)
                continue;
            receiver.Receive(pdu);
            var answers = receiver.Answers(pdu);
            foreach (var answer in answers)
                Send(answer);
            if (answers is [.., FinishedPdu])
                return receiver.File ?? throw new InvalidDataException($"the download failed: {receiver.Outcome}");
        }
    }

    /// <summary>Takes in events for a while.</summary>
    public void Watch(double durationS)
    {
        double untilS = NowS + durationS;
        do
        {
            _heardAtS = NowS;
        } while (Listen(untilS) is not null || NowS < untilS);
    }

    private void ThrowUnlessPassing(Message report)
    {
        // Another station, or a clock that was once ahead, can have left the board's counter above this one's.
        var code = (FailureCode)report.Whole("code");
        if (code == FailureCode.Replayed)
            _counter = Math.Max(_counter, Math.Min(report.Whole("counter"), long.MaxValue));
        else if (code != FailureCode.TooFast)
            throw new InvalidDataException(report.Show("cause"));
    }

    // The time in microseconds rises from one run of the program to the next, with no file to keep.
    private ulong NextCounter() => _counter = Math.Max(_counter + 1, (ulong)radio.Now.UnixMicroseconds);

    private int Send(Pdu pdu)
    {
        byte[] packet = key.Sign(
            new SpacePacket(true, false, Apids.Files, _fileCount++, PduCodec.Encode(pdu)),
            NextCounter()
        );
        radio.Send(packet);
        return packet.Length;
    }

    /// <summary>The next report or PDU, the packet of an event, or null.</summary>
    private object? Listen(double untilS)
    {
        if (NowS - _heardAtS > (2 * RoundTripS) + settings.PatienceS)
        {
            throw new TimeoutException(
                $"no answer from {radio.Name} in {NowS - _heardAtS:0} s; check the address, and that the key is the one in its configuration"
            );
        }

        if (radio.Receive(Math.Max(0, untilS - NowS)) is not { } bytes)
            return null;
        try
        {
            var packet = PusFrame.Checked(bytes, isCommand: false);
            _heardAtS = NowS;
            if (packet.Apid == Apids.Files)
                return PduCodec.Decode(packet.Data);
            var (time, message) = Decode(bytes);
            if (message.Type.Service != Events.Service)
                return new Heard(packet.SequenceCount, message);
            EventReceived?.Invoke(time, message);
            return packet;
        }
        catch (InvalidDataException)
        {
            // Noise, or a packet from a later version. Whatever was lost is asked for again.
            return null;
        }
    }

    private sealed record Heard(int SequenceCount, Message Report);
}
