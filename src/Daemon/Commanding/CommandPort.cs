using Fsw.BundleAgent.Store;
using Fsw.Daemon.Storage;
using Fsw.Ttc.Board;
using Fsw.Ttc.Cfdp;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;

namespace Fsw.Daemon.Commanding;

/// <summary>The node's end of the command link: it admits packets, and moves files both ways.</summary>
internal sealed class CommandPort
{
    private const int PdusPerTick = 16;

    private readonly CommandGate _gate;
    private readonly CounterFile _counter;
    private readonly Downlink _downlink;
    private readonly Action<Message> _raise;
    private (FileSender Sender, IReturnPath Path, double GivesUpAtS)? _download;

    public CommandPort(IDisk disk, LinkKey key, int mostFileBytes, Downlink downlink, Action<Message> raise)
    {
        (_counter, _downlink, _raise, Uploads) = (new(disk), downlink, raise, new(disk, mostFileBytes, raise));
        ulong lastCounter = 0;
        try
        {
            lastCounter = _counter.Read();
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            raise(Events.FileCorrupt.With(CounterFile.Name, error.Message));
        }

        _gate = new(key, lastCounter);
    }

    public UploadSlot Uploads { get; }

    public Message Counts => _gate.Counts;

    /// <summary>Deals with a packet, and gives back the command in it, if there is one to run.</summary>
    public Request? Receive(ReadOnlySpan<byte> packet, IReturnPath path, double monotonicS)
    {
        switch (_gate.Admit(packet, monotonicS))
        {
            case CommandArrival arrival:
                Remember(arrival.Counter);
                _downlink.Accept(arrival.RequestId, path);
                return new(arrival.RequestId, arrival.Command, path);
            case RejectedArrival rejected:
                _downlink.Send(rejected.Report, path);
                break;
            case FileArrival { Pdu: var pdu } when pdu.Transaction == Transaction.Down((uint)pdu.Transaction.Number):
                if (
                    _download is var (sender, _, _)
                    && sender.Transaction == pdu.Transaction
                    && sender.Receive(pdu, monotonicS) is { } ack
                )
                {
                    _downlink.Send(ack, path);
                }

                break;
            case FileArrival arrival:
                var answers = Uploads.Receive(arrival);
                if (answers is null)
                    _gate.CountReplay();
                foreach (var answer in answers ?? [])
                    _downlink.Send(answer, path);
                break;
        }

        return null;
    }

    public void BeginDownload(Request request, byte[] file, double monotonicS)
    {
        var transaction = Transaction.Down((uint)request.Command.Whole("transaction"));
        double roundTripS = 2 * request.Command.Number("light_time_s");
        if (roundTripS is not (>= 0 and <= 86400))
            throw new InvalidDataException($"light_time_s is {roundTripS / 2}, expected 0 to 43200");
        if (_download?.Sender.Transaction != transaction)
        {
            _download = (
                new(transaction, "schedule.json", file, roundTripS),
                request.Path,
                monotonicS + 60 + (16 * roundTripS)
            );
        }
    }

    public void Tick(double monotonicS)
    {
        if (_download is not var (sender, path, givesUpAtS))
            return;
        for (int sent = 0; sent < PdusPerTick && sender.Next(monotonicS) is { } pdu; sent++)
            _downlink.Send(pdu, path);
        if (sender.Outcome is not null || monotonicS > givesUpAtS)
            _download = null;
    }

    // A spacecraft that cannot be commanded is worse off than one whose last command could be replayed after a restart.
    private void Remember(ulong counter)
    {
        try
        {
            _counter.Write(counter);
        }
        catch (IOException error)
        {
            _raise(Events.StorageFailed.With(CounterFile.Name, error.Message));
        }
    }
}
