using Fsw.Astro;

namespace Fsw.Ground.Sky;

/// <summary>A position and a velocity. The axes are GCRF's unless its giver says otherwise.</summary>
public readonly record struct StateVector(Vector3D Km, Vector3D KmPerS)
{
    public static StateVector operator +(StateVector a, StateVector b) => new(a.Km + b.Km, a.KmPerS + b.KmPerS);

    public static StateVector operator -(StateVector a, StateVector b) => new(a.Km - b.Km, a.KmPerS - b.KmPerS);
}
