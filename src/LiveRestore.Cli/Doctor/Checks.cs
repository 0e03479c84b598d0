using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using LiveRestore.Cli.Window;
using LiveRestore.Media;
using LiveRestore.Media.Cameras;
using LiveRestore.Media.Ffmpeg;
using LiveRestore.Media.OpenCv;
using OpenCvSharp;

namespace LiveRestore.Cli.Doctor;

internal enum Health
{
    Ok,

    /// <summary>Something optional is missing.</summary>
    Limited,
    Problem,
}

/// <summary>The state of one thing, with the way out if it is not well.</summary>
internal sealed record Finding(string Subject, Health Health, string Text);

/// <summary>Tries each thing that the program relies on.</summary>
internal static class Checks
{
    public static IEnumerable<Finding> All()
    {
        Finding ffmpeg = Try("FFmpeg", Ffmpeg);
        yield return ffmpeg;
        yield return Try(
            "encoders", () => ffmpeg.Health == Health.Ok ? Encoders() : (Health.Limited, "Not checked: they come with FFmpeg."));
        Finding openCv = Try("OpenCV", OpenCv);
        yield return openCv;
        yield return Try(
            "display", () => openCv.Health == Health.Ok ? Display() : (Health.Limited, "Not checked: the window needs OpenCV."));
        yield return Try("cameras", Cameras);
        yield return Try("vectors", Vectors);
    }

    private static Finding Try(string subject, Func<(Health Health, string Text)> check)
    {
        try
        {
            (Health health, string text) = check();
            return new Finding(subject, health, text);
        }
        catch (LiveRestoreException failure)
        {
            return new Finding(subject, Health.Problem, failure.Message);
        }
    }

    private static (Health, string) Ffmpeg()
    {
        var ffmpeg = FfmpegInstallation.Require("Keeping sound and tags, recording, or reading a stream");
        ffmpeg.Verify();
        return (Health.Ok, $"{ffmpeg.Release} at {ffmpeg.Program}");
    }

    private static (Health, string) Encoders()
    {
        ILookup<bool, string> codecs = MediaFormats.Codecs.ToLookup(MediaFormats.CanEncode);
        string present = string.Join(", ", codecs[true]);
        return codecs[false].Any()
            ? (Health.Limited, $"{present}; but no {string.Join(", ", codecs[false])}. For those, install a full (GPL) build of FFmpeg.")
            : (Health.Ok, present);
    }

    private static (Health, string) OpenCv() => OpenCvRuntime.Problem is { } problem
        ? (Health.Limited, $"All but cameras and the window work without it. {problem}")
        : (Health.Ok, $"{Cv2.GetVersionString()}, for cameras and the window");

    private static (Health, string) Display()
    {
        using NativeWindow? window = NativeWindow.TryOpen();
        return window is not null
            ? (Health.Ok, "A window opens.")
            : (Health.Limited, "No window opens. Run from a desktop or over ssh -X, or watch in a browser with live --serve.");
    }

    private static (Health, string) Cameras()
    {
        IReadOnlyList<CameraInfo> cameras = CameraList.All();
        if (cameras.FirstOrDefault(camera => camera.Forbidden) is { Path: { } path })
            return (Health.Limited, $"You may not use {path}. Join the 'video' group (sudo usermod -aG video $USER) and log in again.");
        return cameras.Count > 0
            ? (Health.Ok, string.Join(", ", cameras))
            : (Health.Limited, "None found. Plug one in, or pass its device to the container; 'liverestore demo' needs none.");
    }

    private static (Health, string) Vectors()
    {
        int processors = Environment.ProcessorCount;
        int bits = Vector512.IsHardwareAccelerated ? 512 : Vector256.IsHardwareAccelerated ? 256 : 128;
        string found = $"{bits} bits, {processors} {(processors == 1 ? "processor" : "processors")}";
        const string Advice = "Unset any DOTNET_Enable* variable, and give a virtual machine the host's CPU type.";
        if (!Vector128.IsHardwareAccelerated)
            return (Health.Limited, $"None, so every stage is very slow. {Advice}");
        return bits == 128 && RuntimeInformation.ProcessArchitecture == Architecture.X64
            ? (Health.Limited, $"{found}. AVX2 would be faster. {Advice}")
            : (Health.Ok, found);
    }
}
