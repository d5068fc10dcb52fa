namespace Fsw.Fuzz;

/// <summary>
/// Turns a fuzzer's bytes into input for one decoder and the code behind it. It mends the checksums, signatures and
/// compression that would otherwise stop nearly every input at the door.
/// </summary>
internal interface IFuzzTarget
{
    /// <summary>Good inputs, from which the fuzzer starts.</summary>
    IEnumerable<byte[]> Seeds();

    /// <summary>Says whether any of the input got past the decoder. Any exception is a finding.</summary>
    bool Run(byte[] input);
}
