using System.Buffers.Binary;
using Fsw.Testbed.Processes;

namespace Fsw.BundleAgent.Tests.Wire;

/// <summary>A pcap file of IPv4 packets between two hosts, as tshark dissects it.</summary>
internal sealed class Capture
{
    private const int RawIp = 101;

    private readonly List<byte> _file =
    [
        .. new[] { unchecked((int)0xA1B2C3D4), 0x00040002, 0, 0, 1 << 18, RawIp }.SelectMany(BitConverter.GetBytes),
    ];
    private readonly uint[] _sequence = [1, 1];

    public void Udp(bool isFromFirst, ushort port, byte[] data) =>
        Add(isFromFirst, 17, [.. Short(port), .. Short(port), .. Short(8 + data.Length), 0, 0, .. data]);

    /// <summary>The second host is the one that listens on the port.</summary>
    public void Tcp(bool isFromFirst, ushort port, byte[] data)
    {
        int way = isFromFirst ? 0 : 1;
        int fromPort = isFromFirst ? 50_000 : port;
        int toPort = isFromFirst ? port : 50_000;
        byte[] afterNumbers = [0x50, 0x18, 0xFF, 0xFF, 0, 0, 0, 0];
        byte[] header = [.. Short(fromPort), .. Short(toPort), .. new byte[8], .. afterNumbers];
        BinaryPrimitives.WriteUInt32BigEndian(header.AsSpan(4), _sequence[way]);
        BinaryPrimitives.WriteUInt32BigEndian(header.AsSpan(8), _sequence[1 - way]);
        _sequence[way] += (uint)data.Length;
        Add(isFromFirst, 6, [.. header, .. data]);
    }

    /// <summary>Every value that each of some fields has in any packet.</summary>
    public Dictionary<string, string[]> Dissect(params string[] fields)
    {
        using var folder = new ScratchFolder();
        File.WriteAllBytes(folder.PathOf("traffic.pcap"), [.. _file]);
        var (exitCode, output, errors) = ChildProcess.Run([
            "tshark",
            "-2",
            "-n",
            "-r",
            folder.PathOf("traffic.pcap"),
            "-T",
            "fields",
            "-E",
            "aggregator=|",
            .. fields.SelectMany(field => new[] { "-e", field }),
        ]);
        Assert.True(exitCode == 0, errors);
        string[][] rows =
        [
            .. output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split('\t')),
        ];
        return fields
            .Index()
            .ToDictionary(
                field => field.Item,
                field =>
                    rows.SelectMany(row => row[field.Index].Split('|', StringSplitOptions.RemoveEmptyEntries)).ToArray()
            );
    }

    private static byte[] Short(int number) => [(byte)(number >> 8), (byte)number];

    private void Add(bool isFromFirst, byte protocol, byte[] body)
    {
        byte[] first = [127, 0, 0, 1];
        byte[] second = [127, 0, 0, 2];
        byte[] addresses = isFromFirst ? [.. first, .. second] : [.. second, .. first];
        byte[] packet = [0x45, 0, .. Short(20 + body.Length), 0, 0, 0, 0, 64, protocol, 0, 0, .. addresses, .. body];
        _file.AddRange([.. new[] { 0, 0, packet.Length, packet.Length }.SelectMany(BitConverter.GetBytes), .. packet]);
    }
}
