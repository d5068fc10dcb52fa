using System.Globalization;
using System.Net;
using System.Security.Cryptography;
using System.Text.Json;
using Fsw.Ground.Commanding;
using Fsw.Scheduler.Packing;
using Fsw.Support;
using Fsw.Testbed.Devices;
using Fsw.Testbed.Processes;
using Fsw.Ttc.Cfdp;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;
using Fsw.Ttc.Station;
using Xunit.Abstractions;

namespace Fsw.Daemon.Tests.Cfdp;

/// <summary>The native daemon, with cfdp-py as the ground's CFDP. Each of its runs numbers its transaction 0.</summary>
public sealed class CfdpPyTests : IDisposable
{
    private const string Table = """
        [cfdp]
        ground_entity = 300
        board_entity = 21
        ack_timer_s = 0.1
        nak_timer_s = 0.1
        ack_limit = 100
        nak_limit = 100
        download_checksum = "modular"
        """;

    private static readonly string? Home = Environment.GetEnvironmentVariable("CFDP_PY_HOME");
    private static readonly int Seeds = int.Parse(
        Environment.GetEnvironmentVariable("CFDP_PY_SEEDS") ?? "8",
        CultureInfo.InvariantCulture
    );
    private static readonly string[] Checksums = ["MODULAR", "CRC_32", "CRC_32C", "NULL_CHECKSUM"];

    private readonly ITestOutputHelper _output;
    private readonly LiveTerminal _live = new(Repository.Programs, moreTables: Table);
    private readonly UdpRadio _radio;
    private readonly GroundStation _station;
    private readonly int _port;
    private int _lostUp;
    private int _lostDown;

    public CfdpPyTests(ITestOutputHelper output)
    {
        _output = output;
        _live.Start();
        var address = IPEndPoint.Parse(_live.Daemon.CommandAddress);
        var key = LinkKey.Parse(File.ReadAllText(_live.Daemon.KeyPath));
        var settings = new StationSettings
        {
            Cfdp = new CfdpSettings { GroundEntity = 300, BoardEntity = 21 },
        };
        _port = address.Port;
        _radio = new(address);
        _station = new(_radio, key, settings);
    }

    public void Dispose()
    {
        _output.WriteLine($"{Seeds} seeds lost {_lostUp} PDUs on the way up, and {_lostDown} on the way down");
        _radio.Dispose();
        _live.Dispose();
    }

    [FactNeedingCfdpPy]
    public void Against_a_real_cfdp_py_plans_go_up_through_loss_each_way_and_are_activated()
    {
        for (int seed = 0; seed < Seeds; seed++)
            Uplink(seed, "acknowledged", loss: 0.1);
        Assert.True(_lostUp > 0 && _lostDown > 0, "no PDU was lost");
    }

    [FactNeedingCfdpPy]
    public void Against_a_real_cfdp_py_plans_go_up_in_class_1_with_and_without_closure()
    {
        for (int seed = 0; seed < 2 * Checksums.Length; seed++)
            Uplink(seed, seed < Checksums.Length ? "closure" : "bare", loss: 0);
    }

    [FactNeedingCfdpPy]
    public void Against_a_real_cfdp_py_the_schedule_comes_down_through_loss_each_way()
    {
        Uplink(seed: 0, "acknowledged", loss: 0);
        byte[] expected = _station.DownloadSchedule();
        _output.WriteLine($"the schedule has {expected.Length} bytes");
        string path = Path.Combine(_live.Daemon.Folder, "down.json");
        for (int seed = 0; seed < Seeds; seed++)
        {
            Run("down", path, seed, loss: 0.1);
            Assert.Equal(expected, File.ReadAllBytes(path));
        }
    }

    private void Uplink(int seed, string mode, double loss)
    {
        byte[] file = PackedPlan.Pack(LiveTerminal.LargePlan() with { BudgetSteps = 0, Seed = (ulong)seed });
        string path = Path.Combine(_live.Daemon.Folder, "up.plan");
        File.WriteAllBytes(path, file);
        if (seed == 0)
            _output.WriteLine($"the plan has {file.Length} bytes");
        string checksum = Checksums[seed % Checksums.Length];
        int hasCrc = seed / Checksums.Length % 2;
        ulong number = Run("up", path, seed, loss, $"--mode={mode}", $"--checksum={checksum}", $"--pdu-crc={hasCrc}");

        uint planId = PackedPlan.IdOf(file);
        _station.Run(Commands.LoadPlan.With(number, SHA256.HashData(file)));
        _station.Activate(planId, default);
        Assert.Equal(planId, _station.Run(Commands.ReportStatus.With(1, Reports.Summary.Id!))[0].Whole("plan"));
    }

    /// <summary>Gives the transaction's number.</summary>
    private ulong Run(string direction, string path, int seed, double loss, params string[] more)
    {
        string script = Path.Combine(Repository.Root, "tests", "Daemon.Tests", "Cfdp", "cfdp_py_ground.py");
        string[] link = [$"--port={_port}", $"--key={_live.Daemon.KeyPath}", $"--seed={seed}", $"--loss={loss}"];
        string[] entities = ["--ground-entity=300", "--board-entity=21"];
        var (exitCode, output, errors) = ChildProcess.Run([
            "env",
            $"PYTHONPATH={Home}",
            "python3",
            script,
            direction,
            path,
            .. link,
            .. entities,
            .. more,
        ]);
        Assert.True(exitCode == 0, $"seed {seed}: {errors}");

        var result = JsonElement.Parse(output);
        Assert.Equal((seed, "NO_ERROR"), (seed, result.GetProperty("condition").GetString()));
        _lostUp += result.GetProperty("lost").GetProperty("up").GetInt32();
        _lostDown += result.GetProperty("lost").GetProperty("down").GetInt32();
        return result.GetProperty("transaction").GetUInt64();
    }

    private sealed class FactNeedingCfdpPyAttribute : FactAttribute
    {
        public FactNeedingCfdpPyAttribute() => Skip = Home is null ? "CFDP_PY_HOME is not set" : null;
    }
}
