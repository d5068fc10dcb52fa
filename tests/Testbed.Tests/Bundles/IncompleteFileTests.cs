using System.Buffers;
using System.Security.Cryptography;
using Fsw.BundleAgent.Local;
using Fsw.Support;
using Fsw.Testbed.Processes;

namespace Fsw.Testbed.Tests.Bundles;

/// <summary>Each piece is sent on its own, so that which of them arrive does not hang on a link's timing.</summary>
public sealed class IncompleteFileTests : IDisposable
{
    private const int PieceBytes = 10_000;
    private const string Half = "photo.bin is incomplete: 25,000 of 55,000 bytes have come, in 3 of 6 pieces";

    private readonly ScratchFolder _folder = new();
    private readonly DaemonProcess _daemon;
    private readonly byte[] _content;

    public IncompleteFileTests()
    {
        _daemon = Operator.Start(_folder, 1, "[bundles]\nlocal = \"127.0.0.1:0\"\n");
        _content = File.ReadAllBytes(_folder.Sample("photo.bin", 55_000));
    }

    private string[] ToAgent => ["--to", _daemon.AddressOf("applications")];

    private string[] Receive => ["bundle", "receive", "ipn:1.1", "-o", _folder.PathOf("in"), .. ToAgent];

    public void Dispose()
    {
        _daemon.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public void A_file_that_lacks_pieces_is_named_with_how_much_has_come_until_the_rest_does()
    {
        SendPieces(0, 2, 5);
        var (exitCode, output, errors) = Repository.Run("fsw", [.. Receive, "--wait-s", "2"]);
        Assert.Equal((1, ""), (exitCode, output));
        Assert.Contains(Half, errors, StringComparison.Ordinal);

        var later = Repository.Run("fsw", [.. Receive, "--wait-s", "0.1"]);
        Assert.Equal((0, errors), (later.ExitCode, later.Errors));

        SendPieces(1, 3, 4);
        var last = Repository.Run("fsw", [.. Receive, "--count", "1", "--wait-s", "60"]);
        Assert.Equal((0, ""), (last.ExitCode, last.Errors));
        Assert.Equal(_content, File.ReadAllBytes(Assert.Single(Directory.GetFiles(_folder.PathOf("in")))));

        // A late second copy is of a file that is whole.
        SendPieces(2);
        var afterCopy = Repository.Run("fsw", [.. Receive, "--wait-s", "1"]);
        Assert.Equal((0, ""), (afterCopy.ExitCode, afterCopy.Errors));
    }

    [FactNeeding("script")]
    public void Sending_and_receiving_show_progress_on_a_terminal()
    {
        string[] send = ["bundle", "send", _folder.PathOf("photo.bin"), "--dest", "ipn:1.1", .. ToAgent];
        var sending = PseudoTerminal.Run("fsw", [.. send, "--piece-bytes", "27500"]);
        var receiving = PseudoTerminal.Run("fsw", [.. Receive, "--count", "1", "--wait-s", "60"]);

        Assert.Matches(@"Storing \[#+ +\]  50%", sending.Written);
        Assert.Matches(@"\Aphoto.bin is stored[^\n\e]*\n\z", sending.Screen);
        Assert.Matches(@"Receiving \[#+ +\]  50%", receiving.Written);
        Assert.Matches(@"\Afrom ipn:1.1: [^\n\e]*\n\z", receiving.Screen);
    }

    private void SendPieces(params int[] indices)
    {
        byte[][] pieces = [.. _content.Chunk(PieceBytes)];
        foreach (int index in indices)
        {
            var payload = new ArrayBufferWriter<byte>();
            byte[] hash = SHA256.HashData(_content);
            new FilePiece("photo.bin", hash, _content.Length, PieceBytes, index, new(pieces[index])).Write(payload);
            File.WriteAllBytes(_folder.PathOf("piece"), payload.WrittenSpan);
            _daemon.Bundle("send", _folder.PathOf("piece"), "--raw", "--dest", "ipn:1.1");
        }
    }
}
