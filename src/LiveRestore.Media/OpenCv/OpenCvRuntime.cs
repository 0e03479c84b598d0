using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using LiveRestore.Media.Platform;
using OpenCvSharp;

namespace LiveRestore.Media.OpenCv;

/// <summary>
/// Loads OpenCV's native library when it is first needed. It is large, and links a window toolkit that a server may lack.
/// </summary>
public static partial class OpenCvRuntime
{
    private const string Library = "OpenCvSharpExtern";

    private static readonly Lazy<string?> Loading = new(TryLoad);

    /// <summary>Why it cannot be loaded, with the way out. Null once it is loaded.</summary>
    public static string? Problem => Loading.Value;

    /// <summary>Call it before any other use of OpenCV.</summary>
    /// <exception cref="LiveRestoreException">A library is missing.</exception>
    public static void Load()
    {
        if (Problem is { } problem)
            throw new LiveRestoreException(problem);
    }

    /// <summary>Sets a variable for OpenCV and its toolkits, which do not see those that .NET sets, unless the user has set it.</summary>
    public static void SetDefaultVariable(string name, string value) => Posix.SetDefaultVariable(name, value);

    /// <summary>Picks the missing library out of the loader's list of attempts.</summary>
    internal static string Explain(string loaderMessage, string platform)
    {
        if (platform == "win-arm64")
            return "OpenCV has no build for Windows on Arm. Use LiveRestore's win-x64 archive, which Windows 11 runs in emulation.";
        string? missing = MissingLibrary().Matches(loaderMessage).Select(match => match.Groups[1].Value)
            .FirstOrDefault(name => !name.Contains(Library, StringComparison.Ordinal));
        if (missing is null)
        {
            return $"OpenCV's library {Library} is missing or does not suit this system, and the app, the window, cameras and stills "
                + $"need it. Install a LiveRestore for {platform} that has it.";
        }

        string package = missing.Split(".so")[0] switch { "libdrm" => "libdrm2", "libatomic" => "libatomic1", _ => "libgtk-3-0" };
        return $"OpenCV needs {missing}, which is not installed. Install it: sudo apt-get install {package}";
    }

    private static string? TryLoad()
    {
        // Its failures are reported in our own words, so it and the FFmpeg inside it are to print nothing.
        Posix.SetDefaultVariable("OPENCV_LOG_LEVEL", "SILENT");
        Posix.SetDefaultVariable("OPENCV_FFMPEG_LOGLEVEL", "-8");
        try
        {
            NativeLibrary.Load(Library, typeof(Cv2).Assembly, null);
            return null;
        }
        catch (Exception failure) when (failure is DllNotFoundException or BadImageFormatException)
        {
            return Explain(failure.Message, RuntimeInformation.RuntimeIdentifier);
        }
    }

    [GeneratedRegex(@"(lib[\w.+-]+): cannot open shared object")]
    private static partial Regex MissingLibrary();
}
