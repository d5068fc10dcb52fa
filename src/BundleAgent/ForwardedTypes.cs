using System.Runtime.CompilerServices;
using Fsw.BundleAgent.Store;

// These were released in this assembly, and are now in Storage.
[assembly: TypeForwardedTo(typeof(IDisk))]
[assembly: TypeForwardedTo(typeof(IDiskFile))]
