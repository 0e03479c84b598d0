using System.Diagnostics;

namespace LiveRestore.Media.Cameras;

/// <summary>
/// OpenCV's two steps to a picture. Most back ends wait for it in the first and convert it in the second; DirectShow's first
/// returns at once, and its second waits.
/// </summary>
internal sealed class Grabber(Func<bool> grab, Func<bool> retrieve, bool waitsInRetrieve)
{
    /// <summary>Waits for a picture and throws it away.</summary>
    public bool Skip() => grab() && (!waitsInRetrieve || retrieve());

    /// <summary>Waits for a picture, and returns the timestamp of its arrival. Null if there is none.</summary>
    public long? Read()
    {
        if (!grab())
            return null;
        long grabbed = Stopwatch.GetTimestamp();
        return !retrieve() ? null : waitsInRetrieve ? Stopwatch.GetTimestamp() : grabbed;
    }
}
