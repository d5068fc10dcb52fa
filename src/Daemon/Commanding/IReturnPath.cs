namespace Fsw.Daemon.Commanding;

/// <summary>Where a packet came from, and so where its answers go. Two paths to one place are equal.</summary>
public interface IReturnPath
{
    void Send(byte[] packet);
}
