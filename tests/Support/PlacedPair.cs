using Fsw.Astro;
using Fsw.Ground.ContactPlans;
using Fsw.Ground.Networks;
using Fsw.Ground.Planning;
using Fsw.Ground.Sky;
using Fsw.Ground.Sky.Planets;
using Fsw.Ground.Sky.Windows;
using Fsw.Scheduler.Plans;
using Fsw.Testbed.Processes;

namespace Fsw.Support;

/// <summary>The files of a network with orbits, in which node 1 has one window to node 9.</summary>
public sealed class PlacedPair : IDisposable
{
    public const long Sender = 1;
    public const long Receiver = 9;

    public const string Tenerife = "site = { lat_deg = 28.3009, lon_deg = -16.5118, alt_m = 2393.0 }";
    public const string Munich = "site = { lat_deg = 48.0848, lon_deg = 11.278, alt_m = 645.0 }";
    public const string Tokyo = "site = { lat_deg = 35.7101, lon_deg = 139.4883, alt_m = 122.0 }";
    public const string Taymyr = "site = { lat_deg = 74.5, lon_deg = 101, alt_m = 100 }";

    /// <param name="sender">The lines that place it.</param>
    /// <param name="body">The sender's.</param>
    public PlacedPair(string sender, string receiver, string start, int lengthS, string body = "earth", int rangeS = 0)
    {
        Start = Instant.From(DateTimeOffset.Parse(start, null));
        LengthS = lengthS;
        NetworkPath = Folder.Write(
            "network.toml",
            $"""
            eop = "{Repository.Shared("sky/finals2000A.txt.gz")}"
            light_time = true
            locked_at_start = false

            [[nodes]]
            ids = "{Sender}"
            role = "source"
            body = "{body}"
            slew_deg_s = 4
            {sender}

            [[nodes]]
            ids = "{Receiver}"
            role = "ground"
            body = "earth"
            slew_deg_s = 4
            {receiver}
            """
        );
        string window = $"+0 +{lengthS} {Sender} {Receiver}";
        PlanPath = Folder.Write("plan.txt", $"a contact {window} 1000000\na range {window} {rangeS}\n");
        Network = NetworkReader.Read(NetworkPath);
    }

    public ScratchFolder Folder { get; } = new();

    public Instant Start { get; }

    public int LengthS { get; }

    public string NetworkPath { get; }

    public string PlanPath { get; }

    public Network Network { get; }

    public NetworkSky Sky => Network.Sky!;

    /// <summary>What a command of fsw needs to build the plan.</summary>
    public string[] Arguments => [PlanPath, "--network", NetworkPath, "--epoch", $"{Start}", "--budget-steps", "2000"];

    public static string Satellite(string name) => $"{File("satellites.tle")}\nobject = \"{name}\"";

    /// <summary>The line for an orbit in the shared sky's folder.</summary>
    public static string File(string path) => $"orbit = \"{Repository.Shared($"sky/{path}")}\"";

    public Plan Build(Action<string>? note = null)
    {
        var contacts = ContactPlan.Read(PlanPath, new() { Epoch = Start });
        return new PlanInputs(contacts, Network) { Note = note ?? (_ => { }) }.Build();
    }

    /// <summary>The aim from one of the two at the other, by the ground's precise models.</summary>
    public Aim AimFrom(long node, Moment time) =>
        Aim.Of(Sky.OrbitOf(node)!, Sky.OrbitOf(node == Sender ? Receiver : Sender)!, Sky.Planets, time);

    public void Dispose() => Folder.Dispose();
}
