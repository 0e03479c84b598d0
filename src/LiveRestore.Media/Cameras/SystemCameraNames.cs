using System.Text.Json;
using LiveRestore.Media.Ffmpeg;

namespace LiveRestore.Media.Cameras;

/// <summary>The cameras of Windows and macOS, named by FFmpeg and in the order of OpenCV, which knows only numbers.</summary>
internal static class SystemCameraNames
{
    public static IReadOnlyList<CameraInfo> Read() => Of(DeviceList.Read(), () =>
        ChildProcess.Run("/usr/sbin/system_profiler", ["-json", "SPCameraDataType"], _ => { }).Output);

    /// <summary>On Windows, OpenCV numbers cameras as FFmpeg lists them. On macOS it sorts them by their unique IDs.</summary>
    /// <param name="devices">FFmpeg's list.</param>
    /// <param name="profile">Asks macOS for the IDs, which only recent versions of FFmpeg tell.</param>
    public static IReadOnlyList<CameraInfo> Of(IEnumerable<ListedDevice> devices, Func<string> profile)
    {
        ListedDevice[] cameras = [.. devices.Where(device => device.IsCamera)];
        bool anyIsVirtual = Array.Exists(cameras, IsVirtual);
        if (cameras is [{ Number: not null }, _, ..])
        {
            ListedDevice[] known = Array.TrueForAll(cameras, camera => camera.Id is not null) ? cameras : Profiled(profile());
            // Without every ID, a name could open another camera.
            cameras = known.Length == cameras.Length
                ? [.. known.OrderBy(camera => camera.Id, StringComparer.Ordinal)]
                : Array.ConvertAll(cameras, camera => camera with { Name = CameraList.Unnamed });
        }

        return [.. cameras.Select((camera, index) => new CameraInfo(index, camera.Name)
        {
            Virtual = IsVirtual(camera),
            MayBeVirtual = anyIsVirtual && camera.Name == CameraList.Unnamed,
        })];
    }

    // These systems have no mark for it, but such cameras say so in their names.
    private static bool IsVirtual(ListedDevice camera) =>
        camera.Name.Contains("virtual", StringComparison.OrdinalIgnoreCase) || camera.Name.StartsWith("OBS", StringComparison.Ordinal);

    private static ListedDevice[] Profiled(string json)
    {
        try
        {
            return [.. JsonElement.Parse(json).GetProperty("SPCameraDataType").EnumerateArray().Select(camera => new ListedDevice(
                camera.GetProperty("_name").ToString(), true, false, camera.GetProperty("spcamera_unique-id").ToString()))];
        }
        catch (Exception failure) when (failure is JsonException or KeyNotFoundException or InvalidOperationException)
        {
            return [];
        }
    }
}
