using LiveRestore.Frames;

namespace LiveRestore.Media.Cameras;

/// <summary>One system's way of offering pictures to other programs. It takes 8-bit 4:2:0 frames of the size it was opened for.</summary>
internal interface ICameraOutlet : IDisposable
{
    /// <exception cref="LiveRestoreException">The device has failed.</exception>
    void Write(Frame frame);
}
