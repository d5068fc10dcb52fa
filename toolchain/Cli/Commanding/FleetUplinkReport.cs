using Fsw.Ground;
using Fsw.Ground.Fleets;

namespace Fsw.Cli.Commanding;

/// <summary>What fsw uplink --fleet prints, as it goes and at its end.</summary>
internal sealed class FleetUplinkReport(bool loadsOnly, bool goesOn) : IDisposable
{
    private const string Again = "run the same command again to finish";

    private readonly Lock _gate = new();
    private readonly ProgressBar _bar = new("sending");

    public void Show(double done)
    {
        lock (_gate)
            _bar.Show(done);
    }

    public void Note(string note)
    {
        lock (_gate)
        {
            // This only clears the bar's line. It is drawn again at its next step.
            _bar.Dispose();
            Console.Error.WriteLine(note);
        }
    }

    /// <exception cref="IOException">The job is not done.</exception>
    public void Conclude(UplinkResult result)
    {
        _bar.Dispose();
        var (planId, digest, start, done, failures) = result;
        FleetNotes.Print(failures);
        string nodes = $"{done.Count} of {done.Count + failures.Count} nodes";
        if (start is null && failures.Count > 0 && (done.Count == 0 || !goesOn))
        {
            string otherwise = loadsOnly || done.Count == 0 ? "" : ", or add --go-on to activate it without the rest";
            throw new IOException(
                $"plan {planId:x8} is loaded on {nodes}, and this run has activated nothing; {Again}{otherwise}"
            );
        }

        string outcome = start is null ? $"loaded on {nodes}" : $"activated on {nodes}, from {start}";
        if (failures.Count > 0 && (done.Count == 0 || !goesOn))
            throw new IOException($"plan {planId:x8} is {outcome}; {Again}");

        Console.WriteLine($"plan {planId:x8} {outcome}{(digest is null ? "" : $", with digest {digest:x16}")}");
        if (failures.Count > 0)
            Console.Error.WriteLine($"fsw: once the other nodes can take it, {Again}");
    }

    public void Dispose() => _bar.Dispose();
}
