using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;

namespace Fsw.Fuzz;

/// <summary>A plausible message of any type, so that each new one in the dictionary is a seed too.</summary>
internal static class SampleMessages
{
    public static Message Of(MessageType type) => type.With([.. type.Fields.Select(ValueOf)]);

    public static byte[] Packet(Message command) =>
        new Telecommand(Apids.Pus, 0, command.Type.Service, command.Type.Subtype, command.Encode()).Encode();

    private static object ValueOf(Field field, int place) =>
        field.Kind switch
        {
            FieldKind.Identifier => SmallFleet.PlanId,
            FieldKind.Time => SmallFleet.Epoch.PlusSeconds(place * TimeSpan.SecondsPerMinute),
            FieldKind.Text => field.Name,
            FieldKind.Binary => new byte[field.Bytes],
            _ => Math.Max(1, field.Range?.Min ?? 1),
        };
}
