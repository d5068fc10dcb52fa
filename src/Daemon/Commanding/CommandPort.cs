using Fsw.Astro;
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
    private readonly TelemetryOutput _output;
    private readonly Action<Message> _raise;
    private readonly CounterFile _counterFile;
    private readonly CommandGate _gate;

    public CommandPort(IDisk disk, LinkKey key, int maxFileBytes, TelemetryOutput output, Action<Message> raise)
    {
        _output = output;
        _raise = raise;
        Uplink = new FileUplink(disk, maxFileBytes, raise);
        Downlink = new FileDownlink(output);
        _counterFile = new CounterFile(disk);
        ulong lastCounter = ReadCounter();
        _gate = new CommandGate(key, lastCounter);
    }

    public FileUplink Uplink { get; }

    public FileDownlink Downlink { get; }

    public Message Counts => _gate.Counts;

    /// <summary>Deals with a packet, and gives back the command in it, if there is one to run.</summary>
    public Request? Receive(ReadOnlySpan<byte> packet, IReturnPath path, Instant now, double monotonicS)
    {
        var arrival = _gate.Admit(packet, monotonicS);
        switch (arrival)
        {
            case CommandArrival accepted:
                WriteCounter(accepted.Counter);
                var request = new Request(accepted.RequestId, accepted.Command, path, now, monotonicS);
                _output.Accept(request);
                return request;
            case RejectedArrival rejected:
                _output.Send(rejected.Report, path);
                break;
            case FileArrival part when IsDownward(part.Pdu.Transaction):
                Downlink.Receive(part.Pdu, path, monotonicS);
                break;
            case FileArrival part:
                ReceiveUplinked(part, path);
                break;
        }

        return null;
    }

    public void Tick(double monotonicS) => Downlink.Tick(monotonicS);

    private static bool IsDownward(Transaction transaction) =>
        transaction == Transaction.Down((uint)transaction.Number);

    private void ReceiveUplinked(FileArrival part, IReturnPath path)
    {
        var answers = Uplink.Receive(part);
        if (answers is null)
        {
            _gate.CountReplay();
            return;
        }

        foreach (var answer in answers)
            _output.Send(answer, path);
    }

    private ulong ReadCounter()
    {
        try
        {
            return _counterFile.Read();
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            _raise(Events.FileCorrupt.With(CounterFile.Name, error.Message));
            return 0;
        }
    }

    // A spacecraft that cannot be commanded is worse off than one whose last command could be replayed after a restart.
    private void WriteCounter(ulong counter)
    {
        try
        {
            _counterFile.Write(counter);
        }
        catch (IOException error)
        {
            _raise(Events.StorageFailed.With(CounterFile.Name, error.Message));
        }
    }
}
