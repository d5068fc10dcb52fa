using Fsw.Fuzz;
using SharpFuzz;

const string Usage = "usage: Fsw.Fuzz (seed DECODER FOLDER | serve DECODER | replay DECODER FILE...)";

if (args is not [string verb, string decoder, .. var paths] || !Harness.Decoders.Contains(decoder))
{
    Console.Error.WriteLine($"{Usage}\nThe decoders are {string.Join(", ", Harness.Decoders)}.");
    return 2;
}

// Instrumented code crashes until SharpFuzz has given it a map to count in, so the harness is made on first use.
var harness = new Lazy<Harness>(() => new(decoder));
switch (verb, paths)
{
    case ("seed", [string folder]):
        harness.Value.WriteSeeds(folder);
        return 0;
    case ("serve", []):
        // Inputs run in a child process, so that the run outlives a hang or a stack overflow.
        Fuzzer.OutOfProcess.Run(stream => harness.Value.Run(stream));
        return 0;
    case ("replay", _):
        return harness.Value.Replay(paths) ? 0 : 1;
    default:
        Console.Error.WriteLine(Usage);
        return 2;
}
