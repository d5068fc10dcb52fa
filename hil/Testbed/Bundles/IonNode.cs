using System.Net;
using System.Net.Sockets;
using Fsw.Testbed.Processes;

namespace Fsw.Testbed.Bundles;

/// <summary>ION's configFlags.</summary>
public enum IonStore
{
    InMemory = 1,

    /// <summary>In memory and in a file, with reversible transactions.</summary>
    Reversible = 1 + 2 + 4,
}

/// <summary>A real ION node on loopback, from the installation that ION_HOME names, with LTP to its neighbours. It has a folder and shared memory of its own.</summary>
public sealed class IonNode : IDisposable
{
    private static int _started;

    private readonly int _firstKey =
        0x46000000 + ((Environment.ProcessId & 0xFFFF) << 8) + (4 * (Interlocked.Increment(ref _started) % 64));

    public IonNode(
        string folder,
        long node,
        IReadOnlyDictionary<long, IPEndPoint> neighbours,
        int segmentBytes,
        IonStore store = IonStore.InMemory
    )
    {
        (Folder, LtpAddress) = (
            Directory.CreateDirectory(Path.Combine(folder, $"ion-{_firstKey}")).FullName,
            FreeAddress()
        );
        File.WriteAllText(
            Path.Combine(Folder, "ionconfig"),
            $"""
            wmKey {_firstKey}
            heapKey {_firstKey + 1}
            sdrName fsw{_firstKey}
            wmSize 50000000
            configFlags {(int)store}
            heapWords 50000000
            pathName {Folder}

            """
        );
        string ForEach(Func<long, IPEndPoint, string> line) =>
            string.Concat(neighbours.Select(neighbour => line(neighbour.Key, neighbour.Value) + "\n"));
        try
        {
            Admin("ionadmin", $"1 {node} ionconfig\ns\nm horizon +0\n");
            Admin("ionsecadmin", "1\n");
            Admin(
                "ltpadmin",
                $"1 200\n{ForEach((other, address) => $"a span {other} 100 100 {segmentBytes} 100000 1 'udplso {address}'")}s 'udplsi {LtpAddress}'\n"
            );
            Admin(
                "bpadmin",
                $"""
                1
                a scheme ipn 'ipnfw' 'ipnadminep'
                a endpoint ipn:{node}.1 q
                a endpoint ipn:{node}.2 q
                a protocol ltp 1400 100
                a induct ltp {node} ltpcli
                {ForEach((other, _) => $"a outduct ltp {other} ltpclo")}s

                """
            );
            Admin("ipnadmin", ForEach((other, _) => $"a plan {other} ltp/{other}"));
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>Null where there is no ION to run.</summary>
    public static string? Home => Environment.GetEnvironmentVariable("ION_HOME") is { Length: > 0 } home ? home : null;

    public string Folder { get; }

    public IPEndPoint LtpAddress { get; }

    /// <summary>What runs one of ION's programs against this node.</summary>
    public string[] Command(params string[] words) =>
        [
            "env",
            "-C",
            Folder,
            $"PATH={Home}/bin:{Environment.GetEnvironmentVariable("PATH")}",
            $"LD_LIBRARY_PATH={Home}/lib",
            $"ION_NODE_LIST_DIR={Folder}",
            .. words,
        ];

    /// <summary>Gives commands to one of ION's admin programs, and returns what it printed.</summary>
    public string Admin(string program, string commands)
    {
        File.WriteAllText(Path.Combine(Folder, "commands"), commands);
        return Detached(program, "commands");
    }

    /// <summary>Opens both directions to a neighbour for an hour.</summary>
    public void Connect(long node, long neighbour, long bytesPerS) =>
        Admin(
            "ionadmin",
            $"a contact +0 +3600 {node} {neighbour} {bytesPerS}\na contact +0 +3600 {neighbour} {node} {bytesPerS}\na range +0 +3600 {Math.Min(node, neighbour)} {Math.Max(node, neighbour)} 0\n"
        );

    // ION's own stop script ends processes by name, whichever node they belong to.
    public void Dispose()
    {
        foreach (string program in new[] { "bpadmin", "ltpadmin", "ionadmin" })
            ChildProcess.Run(Command("sh", "-c", "exec \"$0\" . >printed 2>&1", program));
        ChildProcess.Run("ipcrm", "-M", $"{_firstKey}", "-M", $"{_firstKey + 1}");
    }

    public static IPEndPoint FreeAddress()
    {
        using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
        socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        return (IPEndPoint)socket.LocalEndPoint!;
    }

    // The daemons that it starts inherit its output, and would keep a pipe open.
    private string Detached(string program, string argument)
    {
        File.Delete(Path.Combine(Folder, "printed"));
        int exitCode = ChildProcess
            .Run(Command("sh", "-c", "exec \"$0\" \"$1\" >printed 2>&1", program, argument))
            .ExitCode;
        string printed = File.ReadAllText(Path.Combine(Folder, "printed"));
        return exitCode == 0
            ? printed
            : throw new IOException($"{program} from ION_HOME={Home} ended with status {exitCode}: {printed.Trim()}");
    }
}
