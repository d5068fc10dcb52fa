using Fsw.Astro.Ephemerides;

namespace Fsw.Astro.Pointing;

/// <summary>A terminal as it sits on its node.</summary>
/// <param name="Trajectory">Null where the node's place is unknown, and with it the Sun's.</param>
/// <param name="MountToBody">Turns a vector from the gimbal's frame to the body's.</param>
public sealed record Mount(GimbalSpec Gimbal, Trajectory? Trajectory, AttitudeLaw Law, Rotation MountToBody)
{
    public bool AvoidsSun => Trajectory is not null && Gimbal.SunKeepOutDeg > 0;

    /// <summary>The attitude that the law calls for.</summary>
    public Rotation BodyToJ2000(Instant time) =>
        Trajectory is null ? Rotation.Identity : Attitude.BodyToJ2000(Law, Trajectory, time);

    public Rotation J2000ToMount(Rotation bodyToJ2000) => (bodyToJ2000 * MountToBody).Inverse();

    /// <summary>A unit vector in J2000, or zero where the node's place is unknown.</summary>
    public Vector3D TowardSun(Instant time) => Trajectory is null ? default : (-Trajectory.FromSunKm(time)).Unit();
}
