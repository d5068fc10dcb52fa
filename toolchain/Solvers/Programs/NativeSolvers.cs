namespace Fsw.Solvers.Programs;

internal static class NativeSolvers
{
    /// <summary>Makes the first call into OR-Tools, which loads its libraries.</summary>
    /// <exception cref="IOException">They are not beside the program.</exception>
    public static T Load<T>(Func<T> call)
    {
        try
        {
            return call();
        }
        catch (Exception error) when (error.GetBaseException() is DllNotFoundException)
        {
            throw new IOException($"cannot load google-ortools-native.so; this command needs it and the other OR-Tools libraries in {AppContext.BaseDirectory}", error);
        }
    }
}
