using LiveRestore.Frames;
using LiveRestore.Media.Video;

namespace LiveRestore.Media.Cameras;

/// <summary>Stands for a camera that has not been turned on yet, with the mode that it will be asked for.</summary>
internal sealed class ClosedCamera(CameraInfo camera, CameraMode mode) : ILiveInput
{
    public string Description => $"{camera}, {mode}";

    public FrameFormat Format { get; } = (RawPictures.FormatOf(mode) ?? FrameFormat.Yuv420(mode.Width, mode.Height)) with
    {
        Matrix = ColorMatrix.Bt601,
    };

    public double FrameRate => mode.FrameRate > 0 ? mode.FrameRate : CameraInput.UsualRate;

    public CaptureClock Clock => CaptureClock.Arrival;

    public void CatchUp(CancellationToken stop)
    {
    }

    public Frame Read(CancellationToken stop) => throw new LiveRestoreException($"{camera} is not turned on.");

    public void Dispose()
    {
    }
}
