using Fsw.BundleAgent.Store;

namespace Fsw.BundleAgent.Forwarding;

/// <summary>Splits bundles (RFC 9171 section 5.8). A bundle is released only when its fragments are durable.</summary>
/// <param name="giveBack">Gets the bundle again if its fragments do not become durable.</param>
internal sealed class Fragmenter(FragmentWorkspace workspace, Action<StoredBundle> giveBack)
{
    /// <summary>
    /// Replaces a bundle by fragments. Gives false if the bundle is still the caller's to look after.
    /// </summary>
    public bool TrySplit(StoredBundle stored, int payloadBytes)
    {
        bool isSound = workspace.Reader.TryRead(stored);
        if (!isSound)
            return true;

        int wholeBytes = workspace.Reader.Bundle.Payload.Length;
        if (wholeBytes <= payloadBytes)
            return false;
        for (int offset = 0; offset < wholeBytes; offset += payloadBytes)
        {
            int count = Math.Min(payloadBytes, wholeBytes - offset);
            bool isRetained = workspace.TryRetainFragment(offset, count);
            if (!isRetained)
                return false;
        }

        workspace.Store.WhenDurable(isDurable => Settle(stored, isDurable));
        return true;
    }

    private void Settle(StoredBundle whole, bool fragmentsAreDurable)
    {
        if (fragmentsAreDurable)
            workspace.Store.Release(whole.Place);
        else
            giveBack(whole);
    }
}
