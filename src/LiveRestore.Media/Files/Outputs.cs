using LiveRestore.Media.Ffmpeg;
using LiveRestore.Media.Ffmpeg.Writing;
using LiveRestore.Media.OpenCv;
using LiveRestore.Media.Stills;
using LiveRestore.Media.Video;
using LiveRestore.Media.Y4m;

namespace LiveRestore.Media.Files;

/// <summary>Chooses the writer for an output, by its extension.</summary>
internal static class Outputs
{
    private const string Y4mExtension = ".y4m";

    public static IEnumerable<string> Extensions =>
    [
        .. Container.All.SelectMany(container => container.Extensions), Y4mExtension,
        .. StillFormat.All.SelectMany(format => format.Extensions),
    ];

    public static bool IsY4m(string path) =>
        path == Inputs.StandardStream || path.EndsWith(Y4mExtension, StringComparison.OrdinalIgnoreCase);

    /// <summary>Why no input could be written to this name with these options, or null. It looks at no file.</summary>
    public static string? Problem(string path, VideoWriterOptions options)
    {
        if (options.Codec is { } codec && VideoEncoder.CodecNamed(codec) is null)
            return $"There is no codec '{codec}'. {Spelling.Suggest(codec, VideoEncoder.Codecs)}";
        if (options is { Codec: not null, Encoder: not null })
            return "A codec and an encoder exclude each other: an encoder makes one codec. Leave one out.";
        if (options.Encoder is { } encoder && FfmpegInstallation.Require("Choosing an encoder") is var ffmpeg
            && ffmpeg.CodecOf(encoder) is null)
        {
            string advice = Spelling.Suggest(encoder, ffmpeg.VideoEncoders) is [.., '?'] guess ? guess : "'ffmpeg -encoders' lists them.";
            return $"This FFmpeg has no video encoder '{encoder}'. {advice}";
        }

        if (options is { Lossless: true, Crf: not null })
            return "Lossless output and a CRF exclude each other. Leave one out.";
        if (options.Crf is not (null or (>= 0 and <= 63)))
            return FormattableString.Invariant($"The CRF must be a number from 0 to 63, not '{options.Crf}'.");
        if (Container.ForPath(path) is { } container)
            return container.Problem(options);
        StillFormat? still = StillFormat.ForPath(path);
        if (still is null && StillFormat.IsPicture(path))
            return $"{Path.GetExtension(path)} pictures can be read but not written. Write .png or .tif, which keep 16 bits, or a .mkv.";
        if (still is null && !IsY4m(path))
            return $"Cannot tell the format of '{path}' from its name. End it in .mp4, .mkv, .mov, .webm, .y4m, .png or .jpg, for example.";
        if (options is not { Codec: null, Encoder: null, Crf: null })
            return $"A codec, an encoder and a CRF do not apply to {still?.Name ?? "Y4M"}. Leave them out, or write a .mp4 or a .mkv.";
        return options.Lossless && still is Jpeg ? "JPEG cannot be lossless. Write a .png or a .tif." : null;
    }

    /// <exception cref="LiveRestoreException">The name is taken or cannot be written, or the options do not suit it.</exception>
    public static IVideoWriter Create(string path, VideoInfo info, VideoWriterOptions options)
    {
        if (Problem(path, options) is { } problem)
            throw new LiveRestoreException(problem);
        info.Format.Validate();
        if (Container.ForPath(path) is { } container)
            return FfmpegInstallation.Find() is null
                ? new OpenCvWriter(path, container, info, options)
                : new FfmpegWriter(path, container, info, options);

        IVideoWriter writer = IsY4m(path) ? new Y4mWriter(path, info, options) : new PictureWriter(path, info, options);
        if (!(writer is PictureWriter && info.Origin is StillHeader) && info.Origin?.OtherParts.ToArray() is [_, ..] lost)
            options.Warn($"{StillFormat.ForPath(path)?.Name ?? "Y4M"} holds only the picture. Left out: {string.Join(", ", lost)}.");
        return writer;
    }
}
