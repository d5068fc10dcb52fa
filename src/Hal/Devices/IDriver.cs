namespace Fsw.Hal.Devices;

/// <summary>Speaks one device's protocol. No call waits for the device.</summary>
public interface IDriver
{
    /// <summary>Puts whatever the device has reported into its part of the sensors, stamped with their time.</summary>
    void Read(ref Sensors sensors);

    void Write(in Actuation actuation);

    /// <summary>
    /// Moves the times that it holds with a step of the clock, which must neither look like silence nor hide it.
    /// </summary>
    void FollowClockStep(double stepS);

    /// <summary>The last word before the program ends: stop, centre, and laser off.</summary>
    void MakeSafe();
}
