namespace Fsw.UserInput;

/// <summary>Options that are each valid but do not go together.</summary>
public sealed class UsageException(string message) : Exception(message);
