using System.ComponentModel;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using LiveRestore.Media.Platform;
using OpenCvSharp;

namespace LiveRestore.Media.OpenCv;

/// <summary>
/// Loads OpenCV's native library when it is first needed. It is large, and links a window toolkit that a server may lack.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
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
        string? missing = MissingLibrary().Matches(loaderMessage).Select(match => match.Groups[1].Value)
            .FirstOrDefault(name => !name.Contains(Library, StringComparison.Ordinal));
        if (missing is null)
        {
            return $"OpenCV's library {Library} is missing or does not suit this system, and cameras and the window need it. "
                + $"Install a LiveRestore for {platform} that has it.";
        }

        // The runtime for Arm links the system's codecs and text recognition, in the versions of the system that it was built on.
        string release = platform == "linux-arm64" ? " On Arm it is built for Ubuntu 24.04, and others may lack that version." : "";
        return $"OpenCV needs {missing}, which is not installed.{release} Install it: sudo apt-get install {PackageOf(missing)}";
    }

    // Debian names a library's package after it and its version, with a hyphen between two digits.
    private static string PackageOf(string library) => library.ToLowerInvariant().Split(".so.") switch
    {
        ["libgtk-3" or "libgdk-3" or "libgdk_pixbuf-2.0" or "libgobject-2.0" or "libglib-2.0" or "libgio-2.0", _] => "libgtk-3-0",
        ["liblept" or "libleptonica", _] => "libtesseract5",
        [[.., >= '0' and <= '9'] name, var version] => $"{name}-{version}",
        var parts => string.Concat(parts),
    };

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
