using System.CommandLine;
using LiveRestore.Media.Cameras;

namespace LiveRestore.Cli.Live;

/// <summary><c>cameras</c>: what is connected, and what each can deliver.</summary>
internal static class CamerasCommand
{
    public static Command Create()
    {
        var json = new Option<bool>("--json") { Description = "Print the list as data" };
        var command = new Command("cameras", "List the cameras and their modes") { json };
        command.SetAction(result =>
        {
            IReadOnlyList<CameraInfo> cameras = CameraList.All();
            if (result.GetValue(json))
                Console.Out.WriteJson(new { version = 1, cameras = cameras.Select(AsData) });
            else if (cameras.Count == 0)
                Console.Error.WriteLine("No camera is connected. 'liverestore demo' needs none.");
            else
                Console.WriteLine(string.Join(Environment.NewLine, cameras.SelectMany(Describe)));
        });
        return command;
    }

    /// <summary>A heading, then a line for each size, on which pixel formats with the same rates stand together.</summary>
    public static IEnumerable<string> Describe(CameraInfo camera)
    {
        string remark = camera.Forbidden ? ", not permitted: join the 'video' group" : camera.Virtual ? ", virtual" : "";
        yield return $"{camera.Index}  {Failures.OneLine(camera.ToString())}{remark}";
        // A capture card can list dozens of exotic formats, which would bury the ones that are used.
        foreach (var size in camera.UsualModes.GroupBy(mode => (mode.Width, mode.Height)).OrderBy(size => size.Key))
        {
            IEnumerable<string> offers = size.GroupBy(mode => mode.PixelFormat)
                .GroupBy(Rates, format => format.Key)
                .Select(formats => string.Join(' ', formats) + formats.Key);
            yield return $"     {$"{size.Key.Width}x{size.Key.Height}",-10} {string.Join("; ", offers)}";
        }

        static string Rates(IEnumerable<CameraMode> modes)
        {
            double[] rates = [.. modes.Select(mode => mode.FrameRate).Where(rate => rate > 0).OrderDescending()];
            return rates.Length > 0 ? $" at {string.Join(", ", rates.Select(rate => $"{rate:0.##}"))} fps" : "";
        }
    }

    private static object AsData(CameraInfo camera) => new
    {
        index = camera.Index,
        name = camera.Name,
        path = camera.Path,
        permitted = !camera.Forbidden,
        @virtual = camera.Virtual,
        modes = camera.Modes.Select(mode => new
        {
            format = mode.PixelFormat,
            width = mode.Width,
            height = mode.Height,
            fps = mode.FrameRate > 0 ? mode.FrameRate : (double?)null,
        }),
    };
}
