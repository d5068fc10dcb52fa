using Fsw.Ttc.Board;
using Fsw.Ttc.Frames;

namespace Fsw.Daemon.Commanding;

/// <summary>The commands that change the keys of the frame link. They must come on that link.</summary>
/// <param name="keys">Null for a node without one.</param>
internal sealed class KeyCommands(KeyTable? keys)
{
    public Outcome LoadKey(Request request)
    {
        var (table, carrier) = CarrierOf(request);
        int spi = (int)request.Command.Whole("spi");
        var service = (SecurityService)request.Command.Whole("service");
        table.Load(carrier.Unwrap(spi, service, request.Command.Binary("wrapped_key")));
        return Outcome.Done;
    }

    public Outcome RetireKey(Request request)
    {
        var (table, carrier) = CarrierOf(request);
        table.Retire((int)request.Command.Whole("spi"), carrier);
        return Outcome.Done;
    }

    /// <summary>The key under which a command came, which may have been retired while the command waited.</summary>
    private (KeyTable Table, SecurityAssociation Carrier) CarrierOf(Request request)
    {
        if (keys is null || request.Channel == AuthenticPacket.SignedChannel)
            throw new InvalidDataException($"{request.Command.Type.Name} must come on the frame link");
        keys.ReadIfUnread();
        if (keys.Find(request.Channel) is not { } carrier)
            throw new InvalidDataException($"key {request.Channel} has been retired");
        return (keys, carrier);
    }
}
