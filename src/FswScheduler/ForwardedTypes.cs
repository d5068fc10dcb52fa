using System.Runtime.CompilerServices;
using Fsw.Scheduler.Packing;

// These were released in this assembly, and are now in Storage.
[assembly: TypeForwardedTo(typeof(SealedFile))]
[assembly: TypeForwardedTo(typeof(FieldReader<>))]
