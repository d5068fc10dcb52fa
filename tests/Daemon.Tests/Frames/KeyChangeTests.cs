using Fsw.BundleAgent.Store;
using Fsw.Daemon.Commanding;
using Fsw.Daemon.Storage;
using Fsw.Storage;
using Fsw.Support;
using Fsw.Testbed.Simulation;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Frames;

namespace Fsw.Daemon.Tests.Frames;

public class KeyChangeTests
{
    private readonly FrameBoard _board = new();
    private readonly SecurityAssociation _second = FrameBoard.NewKey(2);

    [Fact]
    public void Both_keys_work_until_the_old_one_is_retired_and_telemetry_then_goes_under_the_new_one()
    {
        _board.Load(_second, under: _board.First);
        Assert.Equal((true, true), Working());
        Assert.Contains("key_loaded", FrameCommandingTests.Heard(_board, _board.First));

        _board.Retire(1, under: _second);
        Assert.Equal((false, true), Working());
        _board.Telemetry.TakeAll();
        _board.Restart();

        Assert.Equal((false, true), Working());
        Assert.Contains("started", FrameCommandingTests.Heard(_board, _second));
    }

    [Fact]
    public void A_new_key_is_not_in_clear_even_on_a_link_that_only_authenticates()
    {
        var open = FrameBoard.NewKey(1, SecurityService.Gmac);
        var board = new FrameBoard(configure: link => link with { Keys = [open] });

        board.Load(_second, under: open);

        byte[] start = _second.Key[..8].ToArray();
        Assert.True(board.Answers(_second));
        Assert.All([.. board.Uplinked, .. board.Telemetry.Datagrams], bytes =>
            Assert.Equal(-1, bytes.AsSpan().IndexOf(start))
        );
        Assert.DoesNotContain(Convert.ToHexStringLower(start), string.Join(' ', board.Raised));
    }

    /// <summary>No command can leave the node without a key that the ground has shown it has.</summary>
    [Fact]
    public void A_key_is_retired_only_under_another_that_works()
    {
        var retireFirst = LinkMessages.RetireKey.With(1);
        Refusal.Says(() => _board.Retire(1, under: _board.First), "under another key");
        Refusal.Says(() => _board.SignedStation().Run(retireFirst), "must come on the frame link");
        Refusal.Says(() => _board.Retire(9, under: _board.First), "there is no key 9");
        _board.Load(_second, under: _board.First);

        // Two stations each retire the other's key, and both frames are screened before either runs.
        Datagram Screen(SecurityAssociation under, Message command)
        {
            ulong counter = (ulong)_board.Now.UnixMicroseconds + 1;
            byte[] frame = new StationFrames(StockSystem.Settings, under).Seal(StockSystem.Packet(command, 0), counter);
            return _board.Flight.ScreenFrame(frame, new Mailbox())!;
        }

        Datagram[] crossed = [Screen(_second, retireFirst), Screen(_board.First, LinkMessages.RetireKey.With(2))];
        foreach (var datagram in crossed)
            _board.Flight.Receive(datagram, _board.Now.SinceJ2000S);

        Assert.Equal((false, true), Working());
    }

    [Fact]
    public void No_SPI_and_no_key_is_used_twice()
    {
        _board.Load(_second, under: _board.First);
        _board.Load(_second, under: _board.First);
        Refusal.Says(() => _board.Load(FrameBoard.NewKey(2), under: _second), "SPI 2 has another key");
        _board.Retire(1, under: _second);
        _board.Retire(1, under: _second);

        Refusal.Says(() => _board.Load(FrameBoard.NewKey(1), under: _second), "SPI 1 has been retired");
        Refusal.Says(() => _board.Load(new(3, _second.Service, _board.First.Key), under: _second), "another SPI");
    }

    [Fact]
    public void After_a_power_cut_at_any_step_what_was_acknowledged_holds_and_the_change_can_be_finished()
    {
        int cuts = 0;
        for (ulong seed = 0; seed < 120; seed++)
        {
            var board = new FrameBoard(seed);
            bool isLoaded = false;
            bool isRetired = false;
            board.Disk.ChangesUntilCut = (int)(seed % 60);
            try
            {
                board.Load(_second, under: board.First);
                isLoaded = true;
                board.Retire(1, under: _second);
                isRetired = true;
            }
            catch (PowerCutException)
            {
                cuts++;
            }

            board.Restart();
            Assert.True(board.Answers(isLoaded ? _second : board.First));
            Assert.False(isRetired && board.Answers(board.First));
            if (!isLoaded)
                board.Load(_second, under: board.First);
            board.Retire(1, under: _second);
            Assert.DoesNotContain(board.Raised, raised => raised.Type == LinkMessages.KeysLost);
        }

        Assert.InRange(cuts, 40, 119);
    }

    [Theory]
    [InlineData("keys", "keys.copy")]
    [InlineData("keys.copy", "keys")]
    public void One_damaged_copy_is_reported_and_mended(string first, string second)
    {
        Change();
        foreach (string name in (string[])[first, second])
        {
            _board.Disk.Replace(name, [1, 2, 3]);
            _board.Restart();

            Assert.Contains(_board.Raised, raised => raised.Type == Events.FileCorrupt && raised.Show("file") == name);
            Assert.Equal((false, true), Working());
        }
    }

    [Fact]
    public void With_both_copies_damaged_the_configured_key_works_again_and_the_node_says_so()
    {
        Change();
        _board.Disk.Replace("keys", [1, 2, 3]);
        _board.Disk.Replace("keys.copy", []);
        _board.Telemetry.TakeAll();

        _board.Restart();

        Assert.Equal((true, false), Working());
        Assert.Contains("keys_lost", FrameCommandingTests.Heard(_board, _board.First));
        Change();
        Assert.Equal((false, true), Working());
    }

    [Fact]
    public void Keys_that_cannot_be_read_are_not_written_over_and_come_back_with_the_disk()
    {
        Change();
        var disk = new KeylessDisk(_board.Disk);
        _board.Restart(disk);

        Assert.Contains(_board.Raised, raised => raised.Type == LinkMessages.KeysLost);
        Refusal.Says(() => _board.Load(FrameBoard.NewKey(3), under: _board.First), "I/O error");
        disk.HasRecovered = true;
        _board.Tick(stepS: 6);

        Assert.Equal((false, true), Working());
    }

    [Fact]
    public void A_key_that_cannot_be_stored_is_refused_and_does_not_work()
    {
        Assert.True(_board.Answers(_board.First));
        _board.Disk.CapacityBytes = _board.Disk.UsedBytes;

        Assert.Throws<InvalidDataException>(() => _board.Load(_second, under: _board.First));
        Assert.Equal((true, false), Working());
    }

    [Fact]
    public void A_damaged_key_file_is_only_ever_refused()
    {
        byte[] file = new StoredKeys([_second], [new RetiredKey(1, 77, 2)]).Encode();

        Mutations.Survive([StoredKeys.Frame.Open(file).ToArray()], bytes =>
            StoredKeys.Decode(StoredKeys.Frame.Seal(bytes))
        );
    }

    private void Change()
    {
        _board.Load(_second, under: _board.First);
        _board.Retire(1, under: _second);
    }

    private (bool First, bool Second) Working() => (_board.Answers(_board.First), _board.Answers(_second));

    private sealed class KeylessDisk(IDisk disk) : IDisk
    {
        public bool HasRecovered { get; set; }

        public IReadOnlyList<string> List() => disk.List();

        public IDiskFile Open(string name) =>
            name is "keys" or "keys.copy" && !HasRecovered ? throw new IOException("I/O error") : disk.Open(name);

        public void Rename(string name, string newName) => disk.Rename(name, newName);

        public void Delete(string name) => disk.Delete(name);

        public void SyncFolder() => disk.SyncFolder();
    }
}
