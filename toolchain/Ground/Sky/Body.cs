namespace Fsw.Ground.Sky;

/// <summary>What an orbit is about, and what can stand in a beam's way.</summary>
public enum Body
{
    Earth,
    Moon,
    Mars,
    Sun,
}
