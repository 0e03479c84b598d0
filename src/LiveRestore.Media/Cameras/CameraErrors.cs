using System.Runtime.InteropServices;

namespace LiveRestore.Media.Cameras;

/// <summary>One message for each reason why a device cannot be used.</summary>
internal static class CameraErrors
{
    public static LiveRestoreException NoCamera(string message) => new(message) { Cause = FailureCause.NoCamera };

    public static LiveRestoreException CannotOpen(string path, int error) => error switch
    {
        V4l2Device.NoSuchFile or V4l2Device.NoSuchDevice or V4l2Device.NoSuchAddress => NoCamera($"There is no camera at {path}."),
        V4l2Device.AccessDenied or V4l2Device.NotPermitted => Forbidden(path),
        V4l2Device.Busy => Busy(path),
        _ => NoCamera($"Cannot open {path}: {Marshal.GetPInvokeErrorMessage(error)}."),
    };

    public static LiveRestoreException Forbidden(string path) =>
        new($"You are not permitted to use {path}. Join the 'video' group (sudo usermod -aG video $USER) and log in again.");

    public static LiveRestoreException Busy(string camera) =>
        new($"{camera} is busy: another program is using it. Close that program, or choose another camera.");

    /// <summary>The reason why a camera that is listed gives no pictures, as far as the system tells it.</summary>
    public static LiveRestoreException GivesNoPictures(CameraInfo camera)
    {
        if (camera.Path is null)
            return new($"{camera} gives no pictures. Close other programs that use it, and allow camera access in the privacy settings.");
        using V4l2Device? device = V4l2Device.TryOpen(camera.Path, out int error);
        return device is null ? CannotOpen(camera.Path, error)
            : device.IsBusy ? Busy(camera.ToString())
            : new($"{camera} gives no pictures. Unplug it and plug it in again, or try another mode.") { Cause = FailureCause.CameraMode };
    }
}
