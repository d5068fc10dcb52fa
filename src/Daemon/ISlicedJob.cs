namespace Fsw.Daemon;

/// <summary>Work for the scheduler's thread, which does it a slice at a time while another thread watches.</summary>
public interface ISlicedJob
{
    bool IsDone { get; }

    void RunSlice(long steps);
}
