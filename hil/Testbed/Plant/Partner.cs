using Fsw.Astro;
using Fsw.Astro.Pointing;

namespace Fsw.Testbed.Plant;

/// <summary>A partner as it really is.</summary>
/// <param name="Sight">Where the ephemerides have it.</param>
/// <param name="EphemerisError">Turns that to where it is.</param>
public sealed record Partner(Sight Sight, AcquisitionSpec Spec, Rotation EphemerisError);
