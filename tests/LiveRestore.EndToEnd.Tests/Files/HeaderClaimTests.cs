using System.Buffers.Binary;
using System.Text;
using System.Text.Json;
using LiveRestore.EndToEnd.Tests.Support;
using LiveRestore.Media;
using static LiveRestore.EndToEnd.Tests.Files.Probes;

namespace LiveRestore.EndToEnd.Tests.Files;

/// <summary>A header's length is only a claim; and what a header says of how the picture is shown is applied or named.</summary>
public sealed class HeaderClaimTests : IDisposable
{
    private readonly Workspace _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(uint.MaxValue)]
    [InlineData(128_000u)]
    public void AFragmentedFileHasTheLengthOfItsFrames(uint claimedTicks)
    {
        _folder.Clip("in.mp4", options: $"{Quick} -movflags +empty_moov+frag_keyframe");
        Patch("in.mp4", "mdhd"u8, (file, at) => BinaryPrimitives.WriteUInt32BigEndian(file.AsSpan(at + 20), claimedTicks));
        HasItsTrueLength("in.mp4");
    }

    [Fact]
    public void AMatroskaThatClaimsDaysHasTheLengthOfItsFrames()
    {
        _folder.Clip("in.mkv", options: Quick);
        Patch("in.mkv", [0x44, 0x89, 0x88], (file, at) => BinaryPrimitives.WriteDoubleBigEndian(file.AsSpan(at + 3), 4e8));
        HasItsTrueLength("in.mkv");
    }

    [Fact]
    public void AWholeAviHasTheLengthOfItsIndex()
    {
        _folder.Clip("in.avi");
        Patch("in.avi", "strh"u8, (file, at) => BinaryPrimitives.WriteInt32LittleEndian(file.AsSpan(at + 40), int.MaxValue));
        HasItsTrueLength("in.avi");
    }

    [Fact]
    public void MatroskasCropAndTurnAreApplied()
    {
        // The track's colour description makes room for a crop of 16 rows at the top and a roll of 90 degrees.
        const string Colors = "-color_range tv -colorspace bt470bg -color_trc bt709 -color_primaries bt709";
        const string Tags = "setparams=range=tv:colorspace=bt470bg:color_trc=bt709:color_primaries=bt709";
        _folder.Clip("in.mkv", 1, options: $"-pix_fmt yuv420p -c:v ffv1 {Colors} -vf {Tags}");
        byte[] expected = _folder.Decode("in.mkv", "-vf crop=96:48:0:16,transpose=cclock");
        Patch("in.mkv", [0x55, 0xB0], (file, at) =>
        {
            byte[] elements = [0x54, 0xBB, 0x81, 16, 0x76, 0x70, 0x87, 0x76, 0x75, 0x84, 0x42, 0xB4, 0, 0];
            ((byte[])[.. elements, 0xEC, (byte)(file[at + 2] + 3 - elements.Length - 2)]).CopyTo(file, at);
        });

        Assert.Contains("crop", Assert.Single(_folder.Rewrite("in.mkv", "out.y4m")));
        Assert.Equal(expected, _folder.Decode("out.y4m"));
    }

    [Fact]
    public void QuickTimesCleanApertureIsAppliedAndItsGammaIsNamed()
    {
        _folder.Clip("in.mp4", 1, options: Quick);
        byte[] expected = _folder.Decode("in.mp4", "-vf crop=80:60:10:2");
        Describe("in.mp4", [.. Box("clap", 80, 1, 60, 1, 2, 1, 0, 1), .. Box("gama", 0x23333)]);

        Assert.Matches("crop.*\n.*QuickTime gamma", string.Join('\n', _folder.Rewrite("in.mp4", "out.y4m")));
        Assert.Equal(expected, _folder.Decode("out.y4m"));
    }

    [Theory]
    [InlineData(5, 0, true)]
    [InlineData(8, 1, false)]
    public void DolbyVisionWithNothingBeneathItIsSaidToComeOutWrong(int profile, int compatibility, bool isWrong)
    {
        _folder.Clip("in.mp4", 1, options: Quick);
        Describe("in.mp4", Box("dvcC", (1 << 24) | (profile << 9) | 0b1101, compatibility << 28, 0, 0, 0, 0));
        string said = string.Concat(_folder.Rewrite("in.mp4", "out.y4m"));
        Assert.Contains("Dolby Vision", said);
        Assert.Equal(isWrong, said.Contains("purple and green", StringComparison.Ordinal));
    }

    [Fact]
    public void TheFilmIsRestoredAndNotThePreviewBeforeIt()
    {
        _folder.Ffmpeg($"-f lavfi -i color=red:96x64:d=0.04 {Picture} -map 0 -map 1 -t 0.4 -c:v:0 mjpeg -c:v:1 ffv1", "in.mkv");
        Assert.Matches(@"only video stream 1 \(ffv1\) is restored.*mjpeg", string.Concat(_folder.Rewrite("in.mkv", "out.ts")));
        JsonElement video = _folder.Video("out.ts");
        Assert.Equal(10, video.Number("nb_read_frames"));
    }

    private static byte[] Box(string name, params int[] words) =>
        [.. Word(8 + (4 * words.Length)), .. Encoding.ASCII.GetBytes(name), .. words.SelectMany(Word)];

    private static byte[] Word(int value) => BitConverter.GetBytes(BinaryPrimitives.ReverseEndianness(value));

    private void HasItsTrueLength(string name)
    {
        using (VideoReader reader = VideoReader.Open(_folder[name]))
            Assert.Equal(0.4, reader.Duration.Value.TotalSeconds, 0.01);
        FileJobResult result = new FileJob(_folder[name], _folder["out.mp4"]) { Stages = [] }.Run();
        Assert.Equal((FileJobOutcome.Done, ""), (result.Outcome, string.Concat(result.Warnings)));
        Assert.Equal(0.4, _folder.Probe("out.mp4", "-show_format").Number("format", "duration"), 0.01);
    }

    private void Patch(string name, ReadOnlySpan<byte> mark, Action<byte[], int> change)
    {
        byte[] file = File.ReadAllBytes(_folder[name]);
        change(file, file.AsSpan().IndexOf(mark));
        File.WriteAllBytes(_folder[name], file);
    }

    // Adds boxes to the video's sample description, in a file that ends with its index.
    private void Describe(string name, byte[] boxes)
    {
        byte[] file = File.ReadAllBytes(_folder[name]);
        (int at, int size) = (file.AsSpan().LastIndexOf("moov"u8), 0);
        foreach (string parent in (string[])["moov", "trak", "mdia", "minf", "stbl", "stsd", "avc1"])
        {
            at += file.AsSpan(at).IndexOf(Encoding.ASCII.GetBytes(parent));
            size = BinaryPrimitives.ReadInt32BigEndian(file.AsSpan(at - 4));
            Word(size + boxes.Length).CopyTo(file, at - 4);
        }

        File.WriteAllBytes(_folder[name], [.. file[..(at - 4 + size)], .. boxes, .. file[(at - 4 + size)..]]);
    }
}
