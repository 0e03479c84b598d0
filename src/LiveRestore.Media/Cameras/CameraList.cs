using System.Globalization;

namespace LiveRestore.Media.Cameras;

/// <summary>Lists the system's cameras, and finds the one that a user means.</summary>
public static class CameraList
{
    internal const string Unnamed = "Camera";

    private const string DevicePrefix = "/dev/video";

    /// <summary>Every camera, by index. Listing turns none of them on.</summary>
    public static IReadOnlyList<CameraInfo> All() => !OperatingSystem.IsLinux()
        ? SystemCameraNames.Read()
        : [.. Directory.EnumerateFiles("/dev", "video*").Select(Describe).OfType<CameraInfo>().OrderBy(camera => camera.Index)];

    /// <summary>Whether the text can only mean a camera: it is a number or a device file.</summary>
    internal static bool IsIndexOrDevice(string text) => ParseIndex(text) is not null || IsDevice(text);

    internal static bool IsDevice(string text) =>
        text.StartsWith(DevicePrefix, StringComparison.Ordinal) || text.StartsWith("/dev/v4l/", StringComparison.Ordinal);

    /// <summary>The camera with this index, device file, name or part of a name. Null asks for the first real one.</summary>
    /// <exception cref="LiveRestoreException">There is none, or several, or it may not be used.</exception>
    internal static CameraInfo Find(string? wanted)
    {
        CameraInfo camera = wanted switch
        {
            null => Default(All()),
            _ when OperatingSystem.IsLinux() && IsIndexOrDevice(wanted) =>
                AtPath(ParseIndex(wanted) is { } index ? DevicePrefix + index : wanted),
            _ when ParseIndex(wanted) is { } index => All().FirstOrDefault(each => each.Index == index) ?? new CameraInfo(index, Unnamed),
            _ => Named(All(), wanted)
                ?? throw CameraErrors.NoCamera($"There is no file or camera '{wanted}'."),
        };
        return camera.Forbidden ? throw CameraErrors.Forbidden(camera.Path!) : camera;
    }

    /// <summary>
    /// The first real camera. Linux lists a virtual one only while something feeds it, so there it serves if there is no other;
    /// OBS's is always listed, and would show its logo or our own pictures.
    /// </summary>
    internal static CameraInfo Default(IReadOnlyList<CameraInfo> cameras) =>
        cameras.Where(each => !each.Virtual || each.Path is not null).MinBy(each => (each.Virtual, each.Forbidden)) switch
        {
            null => throw CameraErrors.NoCamera("No camera is connected. Plug one in, or name a file or URL."),
            { MayBeVirtual: true } => throw new LiveRestoreException(
                $"One of the {cameras.Count} cameras is virtual, and the system does not tell which. Name one by its number, from 0."),
            var first => first,
        };

    /// <summary>The camera of this whole name, else the only one whose name contains the text.</summary>
    internal static CameraInfo? Named(IReadOnlyList<CameraInfo> cameras, string name)
    {
        CameraInfo[] matches =
            [.. cameras.Where(camera => name.Length > 0 && camera.Name.Contains(name, StringComparison.OrdinalIgnoreCase))];
        CameraInfo[] exact = [.. matches.Where(camera => camera.Name.Length == name.Length)];
        return exact.Length == 1 ? exact[0]
            : matches.Length <= 1 ? matches.FirstOrDefault()
            : throw new LiveRestoreException(
                $"'{name}' fits several cameras: {string.Join(", ", matches.AsEnumerable())}. Give the index of one.");
    }

    /// <summary>
    /// A camera that was lost, as it is now. Plugged in again, it may have another number; but it is never taken for one
    /// that was there all along (<paramref name="others"/>), which may have the same name and show another room.
    /// </summary>
    internal static CameraInfo? FindAgain(CameraInfo lost, IReadOnlyList<CameraInfo> others, IReadOnlyList<CameraInfo> now) =>
        now.Where(camera => camera.Name == lost.Name && !others.Any(other => (other.Index, other.Name) == (camera.Index, camera.Name)))
            .MinBy(camera => camera.Index != lost.Index);

    private static int? ParseIndex(string text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int index) ? index : null;

    private static CameraInfo AtPath(string path)
    {
        using (V4l2Device? device = V4l2Device.TryOpen(path, out int error))
        {
            if (device is null)
                throw CameraErrors.CannotOpen(path, error);
            if (device is { IsLoopback: true, CanCapture: false })
                throw new LiveRestoreException($"{path} is a virtual camera that nothing writes to. Start what feeds it first.");
        }

        return Describe(File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? path)
            ?? throw CameraErrors.NoCamera($"{path} does not deliver pictures.");
    }

    // A webcam also has a second device file, for metadata, which is left out.
    private static CameraInfo? Describe(string path)
    {
        if (!path.StartsWith(DevicePrefix, StringComparison.Ordinal) || ParseIndex(path[DevicePrefix.Length..]) is not { } index)
            return null;
        using V4l2Device? device = V4l2Device.TryOpen(path, out int error);
        if (device is { CanCapture: true })
            return new CameraInfo(index, device.Name, path) { Modes = [.. device.Modes()], Virtual = device.IsLoopback };

        string nameFile = $"/sys/class/video4linux/video{index}/name";
        return error is V4l2Device.AccessDenied or V4l2Device.NotPermitted
            ? new CameraInfo(index, File.Exists(nameFile) ? File.ReadAllText(nameFile).Trim() : Unnamed, path) { Forbidden = true }
            : null;
    }
}
