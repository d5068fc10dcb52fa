using Fsw.Astro;
using Fsw.Astro.Pointing;

namespace Fsw.Hal.Pat;

/// <summary>The sky as a mount will see it, if the body turns on from its measured attitude as its law says.</summary>
internal readonly struct ForecastSky : ISlewScene
{
    private readonly Mount _mount;
    private readonly Instant _now;
    private readonly Rotation _departure;
    private readonly Vector3D _sun;
    private readonly Sight? _sight;
    private readonly GimbalAngles _place;

    /// <param name="sight">The target, or null for a fixed place.</param>
    /// <param name="place">That place, or for a sight the centre of its wrap.</param>
    public ForecastSky(Mount mount, Instant now, Rotation bodyToJ2000, Vector3D sun, Sight? sight, GimbalAngles place)
    {
        (_mount, _now, _sun, _sight, _place) = (mount, now, sun, sight, place);
        _departure = mount.BodyToJ2000(now).Inverse() * bodyToJ2000;
    }

    public GimbalAngles TargetAt(double sinceS) =>
        _sight is null
            ? _place
            : GimbalAngles.Toward(InMount(_sight.Incoming(_now.PlusSeconds(sinceS)), sinceS), _place.AzimuthRad);

    public Vector3D SunAt(double sinceS) => InMount(_sun, sinceS);

    private Vector3D InMount(Vector3D inJ2000, double sinceS) =>
        _mount.J2000ToMount(_mount.BodyToJ2000(_now.PlusSeconds(sinceS)) * _departure).Apply(inJ2000);
}
