using System.Buffers;
using System.CommandLine;
using System.Security.Cryptography;
using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Local;
using Fsw.Ground;
using Fsw.UserInput;

namespace Fsw.Cli.Bundles;

internal static class BundleSendCommand
{
    // Enough to share the store's syncs, and little enough for the sockets to hold while a full store makes it wait.
    private const int MostUnansweredBytes = 1 << 20;

    public static Command Create()
    {
        var path = new Argument<string>("file") { Description = "The file to send" };
        var destination = new Option<string>("--dest")
        {
            Description = "Where it is to go, such as ipn:9001.1",
            Required = true,
            HelpName = "endpoint",
        };
        var address = AgentConnection.AddressOption();
        var raw = new Option<bool>("--raw")
        {
            Description =
                "Send it as the payload of one bundle, without its name and hash, for another agent's application",
        };
        var pieceBytes = CommandLine.Number(
            "--piece-bytes",
            "How much of the file goes in each bundle",
            1,
            1 << 28,
            100_000
        );
        var priority = CommandLine.Choice<Priority>("--priority", "Its priority [default: normal]");
        var lifetimeS = CommandLine.Number(
            "--lifetime-s",
            "How long it is worth delivering",
            1u,
            uint.MaxValue,
            7 * 86_400u
        );
        var service = CommandLine.Number(
            "--service",
            "The service number that it comes from, and that status reports go to",
            0u,
            uint.MaxValue,
            1u
        );
        var reports = new Option<bool>("--reports")
        {
            Description = "Ask for status reports from the nodes that give them",
        };
        var waitS = CommandLine.Number(
            "--wait-s",
            "How long to wait for a store that is full, or 0 for ever",
            0,
            1e6,
            60.0
        );
        return CommandLine
            .Command(
                "send",
                "Hand a file to the agent. Success means that all of it is safe in that node's store.",
                "fsw bundle send image.fits --dest ipn:9001.1",
                path,
                destination,
                address,
                raw,
                pieceBytes,
                priority,
                lifetimeS,
                service,
                reports,
                waitS
            )
            .Doing(given =>
            {
                var frame = new LocalFrame(
                    LocalType.Send,
                    $"{AgentConnection.EndpointOf(given.GetRequiredValue(destination))}"
                )
                {
                    Priority = given.GetValue(priority) ?? Priority.Normal,
                    Controls = given.GetValue(reports)
                        ? BundleControls.AllReports | BundleControls.ReportTimes
                        : BundleControls.None,
                    LifetimeS = given.GetValue(lifetimeS),
                    SourceService = given.GetValue(service),
                };
                string file = given.GetRequiredValue(path);
                using var content = Open(file, given.GetValue(raw));
                byte[] hash = SHA256.HashData(content);
                long count = given.GetValue(raw) ? 1 : FilePiece.Count(content.Length, given.GetValue(pieceBytes));
                if (count > FilePiece.MostPieces)
                {
                    throw new UsageException(
                        $"{file} would have {count:N0} pieces, limit {FilePiece.MostPieces:N0}; raise --piece-bytes"
                    );
                }

                content.Position = 0;
                using var connection = new AgentConnection(given.GetValue(address));
                var payloads = given.GetValue(raw)
                    ? [Next(content, content.Length)]
                    : Pieces(content, Path.GetFileName(file), hash, given.GetValue(pieceBytes));
                Send(connection, frame, payloads, count, given.GetValue(waitS));
                Console.WriteLine(
                    $"{Path.GetFileName(file)} is stored for {frame.Text}: {content.Length:N0} bytes in {count:N0} bundles, SHA-256 {Convert.ToHexStringLower(hash)}"
                );
            });
    }

    private static Stream Open(string path, bool isRaw)
    {
        if (!isRaw && !FilePiece.IsName(Path.GetFileName(path)))
        {
            throw new InvalidDataException(
                $"{path}: its name is empty, longer than 230 bytes or has a control character"
            );
        }

        if (!isRaw && new FileInfo(path) is { Exists: true, Length: > 0 })
            return File.OpenRead(path);

        // A pipe can be read only once, and the hash comes first.
        return new MemoryStream(InputFile.ReadBytes(path, AgentConnection.MostPayloadBytes));
    }

    private static ReadOnlySequence<byte> Next(Stream content, long mostBytes)
    {
        byte[] bytes = new byte[Math.Min(mostBytes, content.Length - content.Position)];
        content.ReadExactly(bytes);
        return new(bytes);
    }

    private static IEnumerable<ReadOnlySequence<byte>> Pieces(Stream content, string name, byte[] hash, int pieceBytes)
    {
        var payload = new ArrayBufferWriter<byte>();
        long fileBytes = content.Length;
        using var sent = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        for (int index = 0; index < FilePiece.Count(fileBytes, pieceBytes); index++)
        {
            var data = Next(content, pieceBytes);
            sent.AppendData(data.FirstSpan);
            payload.ResetWrittenCount();
            new FilePiece(name, hash, fileBytes, pieceBytes, index, data).Write(payload);
            yield return new(payload.WrittenMemory);
        }

        if (!sent.GetHashAndReset().AsSpan().SequenceEqual(hash))
            throw new IOException($"{name} has changed while it was being sent; send it again");
    }

    private static void Send(
        AgentConnection connection,
        LocalFrame frame,
        IEnumerable<ReadOnlySequence<byte>> payloads,
        long count,
        double waitS
    )
    {
        using var progress = new ProgressBar("Storing");
        long written = 0,
            accepted = 0;
        bool hasWaited = false;
        void AwaitAnswer()
        {
            var answer = connection.Read(waitS)
                ?? throw new TimeoutException(
                    $"the agent has stored {accepted:N0} of {count:N0} bundles, and no more in {waitS} s"
                );
            if (answer.Type == LocalType.Accepted)
                progress.Show((double)++accepted / count);
            else if (!hasWaited)
                Console.Error.WriteLine("fsw: the store is full or failing, so this waits for room");
            hasWaited |= answer.Type == LocalType.Waiting;
        }

        foreach (var payload in payloads)
        {
            while (written > accepted && (written - accepted + 1) * (payload.Length + 1024) > MostUnansweredBytes)
                AwaitAnswer();
            connection.Write(frame with { Payload = payload });
            written++;
        }

        while (accepted < written)
            AwaitAnswer();
    }
}
