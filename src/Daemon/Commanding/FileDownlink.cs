using Fsw.Ttc.Cfdp;

namespace Fsw.Daemon.Commanding;

/// <summary>The one file on its way down.</summary>
internal sealed class FileDownlink(TelemetryOutput output)
{
    private const int MaxPdusPerTick = 16;
    private const double MaxRoundTripS = 86_400;

    // A transfer is given up after this long, and this many round trips more.
    private const double PatienceS = 60;
    private const int PatienceRoundTrips = 16;

    private Transfer? _transfer;

    /// <summary>Sends a file in place of any other. The same request again does not start it over.</summary>
    /// <param name="request">Gives the transfer's number, and the light time to the station that asks.</param>
    public void Begin(Request request, string name, byte[] file)
    {
        var transaction = Transaction.Down((uint)request.Command.Whole("transaction"));
        double roundTripS = 2 * request.Command.Number("light_time_s");
        if (roundTripS is not (>= 0 and <= MaxRoundTripS))
            throw new InvalidDataException($"light_time_s is {roundTripS / 2}, expected 0 to {MaxRoundTripS / 2}");
        if (_transfer?.Sender.Transaction == transaction)
            return;

        var sender = new FileSender(transaction, name, file, roundTripS);
        double givesUpAtS = request.MonotonicS + PatienceS + (PatienceRoundTrips * roundTripS);
        _transfer = new Transfer(sender, request.Path, givesUpAtS);
    }

    /// <summary>Takes what the ground says of a transfer, and acknowledges it if it needs that.</summary>
    public void Receive(Pdu pdu, IReturnPath path, double monotonicS)
    {
        if (_transfer is null || _transfer.Sender.Transaction != pdu.Transaction)
            return;

        var acknowledgement = _transfer.Sender.Receive(pdu, monotonicS);
        if (acknowledgement is not null)
            output.Send(acknowledgement, path);
    }

    public void Tick(double monotonicS)
    {
        if (_transfer is null)
            return;

        var (sender, path, givesUpAtS) = _transfer;
        for (int sent = 0; sent < MaxPdusPerTick; sent++)
        {
            var pdu = sender.Next(monotonicS);
            if (pdu is null)
                break;
            output.Send(pdu, path);
        }

        if (sender.Outcome is not null || monotonicS > givesUpAtS)
            _transfer = null;
    }

    private sealed record Transfer(FileSender Sender, IReturnPath Path, double GivesUpAtS);
}
