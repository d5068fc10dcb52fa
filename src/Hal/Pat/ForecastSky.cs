using Fsw.Astro;
using Fsw.Astro.Pointing;

namespace Fsw.Hal.Pat;

/// <summary>The sky as a mount will see it, if the body turns on from its measured attitude as its law says.</summary>
internal readonly struct ForecastSky : ISlewScene
{
    private readonly Mount _mount;
    private readonly Instant _now;
    private readonly Vector3D _sun;
    private readonly Sight? _sight;
    private readonly GimbalAngles _place;

    // How the measured attitude differs from the law's.
    private readonly Rotation _attitudeError;

    /// <param name="sight">The target, or null for a fixed place.</param>
    /// <param name="place">That place, or for a sight the centre of its wrap.</param>
    public ForecastSky(Mount mount, Instant now, Rotation bodyToJ2000, Vector3D sun, Sight? sight, GimbalAngles place)
    {
        _mount = mount;
        _now = now;
        _sun = sun;
        _sight = sight;
        _place = place;
        _attitudeError = mount.BodyToJ2000(now).Inverse() * bodyToJ2000;
    }

    public GimbalAngles TargetAt(double sinceS)
    {
        if (_sight is null)
            return _place;
        var incoming = _sight.Incoming(_now.PlusSeconds(sinceS));
        return GimbalAngles.Toward(InMount(incoming, sinceS), _place.AzimuthRad);
    }

    public Vector3D SunAt(double sinceS) => InMount(_sun, sinceS);

    private Vector3D InMount(Vector3D inJ2000, double sinceS)
    {
        var bodyToJ2000 = _mount.BodyToJ2000(_now.PlusSeconds(sinceS)) * _attitudeError;
        return _mount.J2000ToMount(bodyToJ2000).Apply(inJ2000);
    }
}
