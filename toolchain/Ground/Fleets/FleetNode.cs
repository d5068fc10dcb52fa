using System.Net;
using Fsw.Ttc.Frames;
using Fsw.Ttc.Packets;
using Fsw.Ttc.Station;

namespace Fsw.Ground.Fleets;

/// <summary>One node of a fleet, with all that the ground needs to command it.</summary>
/// <param name="Name">The fleet file's, or else the network file's, or else its number.</param>
public sealed record FleetNode(long Id, string Name, EndPoint Address, LinkKey Key, StationSettings Settings)
{
    /// <summary>Its key on the frame link, or null for the signed link.</summary>
    public SecurityAssociation? Association { get; init; }

    public FrameSettings Frames { get; init; } = new();

    public double LightTimeS => Settings.LightTimeS;

    /// <summary>Its name and its number, as a message gives them.</summary>
    public override string ToString() => Name == $"{Id}" ? $"node {Id}" : $"node {Id} ({NameText.Printable(Name)})";
}
