using Fsw.Astro;
using Fsw.Ground.Sky.Frames;

namespace Fsw.Ground.Sky.Planets;

/// <summary>Where the Earth, the Moon, Mars and the Sun are, in GCRF's axes. Several threads may ask at once.</summary>
public abstract class SolarSystem
{
    private protected SolarSystem() { }

    /// <summary>From published theories, for 2020 to 2040.</summary>
    public static SolarSystem BuiltIn { get; } = new BuiltInPlanets();

    /// <summary>From one of JPL's SPK kernels, which is kept open and read as it is needed.</summary>
    /// <exception cref="InvalidDataException">The file is no such kernel, or it lacks one of the bodies.</exception>
    public static SolarSystem Read(string kernelPath) => KernelPlanets.Open(kernelPath);

    /// <summary>One body's centre from another's, at one instant.</summary>
    /// <exception cref="InvalidDataException">There is nothing for that time.</exception>
    public StateVector Of(Body body, Body from, Moment time) =>
        body == from ? default : Barycentric(body, time) - Barycentric(from, time);

    /// <summary>
    /// The built-in planets take the Sun for the barycentre. Its 16 m/s cancel between light time and aberration.
    /// </summary>
    public Vector3D BarycentricKmPerS(Body body, Moment time) => Barycentric(body, time).KmPerS;

    /// <summary>What the operator should know of its use over a period.</summary>
    /// <exception cref="InvalidDataException">It does not cover the period.</exception>
    public abstract IReadOnlyList<string> Check(Moment start, Moment until);

    internal StateVector Barycentric(Body body, Moment time)
    {
        // Adding TDB's lead to the time would round it, and make the Earth jitter by millimetres.
        var state = AtDynamicalTime(body, time.SinceJ2000S);
        return state with { Km = state.Km + (state.KmPerS * TimeScales.BarycentricLeadS(time)) };
    }

    /// <summary>From the barycentre, at a time in seconds of TDB since J2000.</summary>
    private protected abstract StateVector AtDynamicalTime(Body body, double timeS);
}
