using System.Runtime.Versioning;
using LiveRestore.EndToEnd.Tests.Support;
using LiveRestore.Media;

namespace LiveRestore.EndToEnd.Tests.Files;

/// <summary>What an encoder keeps is found by trying it, and what is lost is named.</summary>
public sealed class EncoderTrialTests : IDisposable
{
    // It stands in for a card that refuses 10-bit 4:2:0, and stores all else as 8-bit 4:2:0 without a word.
    private const string Card = """
        #!/bin/bash
        PATH=${PATH#*:}
        [[ $* == *" h264_nvenc"* ]] || exec ffmpeg "$@"
        [[ $* != *p01[06]le* ]] || { echo '[fatal] No capable devices found' >&2; exit 1; }
        echo "$*" >>asked
        kept=()
        while (($#)); do
          case $1 in
            -preset | -rc | -cq | -tune) shift ;;
            h264_nvenc) kept+=(libx264 -pix_fmt yuv420p) ;;
            *) kept+=("$1") ;;
          esac
          shift
        done
        exec ffmpeg "${kept[@]}"
        """;

    private readonly Workspace _folder = new();

    public void Dispose() => _folder.Dispose();

    [LinuxFact("bash")]
    [SupportedOSPlatform("linux")]
    public void ACardThatHoldsLessThanFfmpegListsIsFoundOut()
    {
        _folder.Clip("deep.y4m", 1, options: "-pix_fmt yuv420p10le -strict -1");
        _folder.Clip("full.y4m", 1, options: "-pix_fmt yuv444p");
        Directory.CreateDirectory(_folder["card"]);
        File.WriteAllText(_folder["card/ffmpeg"], Card);
        File.SetUnixFileMode(_folder["card/ffmpeg"], UnixFileMode.UserRead | UnixFileMode.UserExecute);
        _folder.Environment["PATH"] = $"{_folder["card"]}:{Environment.GetEnvironmentVariable("PATH")}";

        Assert.Matches("cannot hold 10-bit.* written as 8-bit YUV 4:2:0", Restore("deep", "--crf", "0").Succeeds().Errors);
        Assert.DoesNotContain("-cq 0", File.ReadAllText(_folder["asked"]));
        Restore("full", "--lossless").FailsWith(1, "without loss");

        RunResult Restore(string name, params string[] more) =>
            _folder.Run(["restore", $"{name}.y4m", "-o", $"{name}.mp4", "-s", "none", "--encoder", "h264_nvenc", .. more]);
    }

    [Fact]
    public void AFileForEveryPlayerIsPlainAndEven()
    {
        _folder.Clip("in.y4m", 2, "33x21", "-pix_fmt yuv444p10le -strict -1");
        List<string> warnings = _folder.Rewrite("in.y4m", "out.mp4", new VideoWriterOptions { PlaysEverywhere = true });
        Assert.Contains("written as 32x20 8-bit YUV 4:2:0", Assert.Single(warnings));
        Assert.Equal(("yuv420p", "32"), (_folder.Video("out.mp4").Text("pix_fmt"), _folder.Video("out.mp4").Text("width")));
    }
}
