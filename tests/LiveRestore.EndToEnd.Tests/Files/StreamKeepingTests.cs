using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using LiveRestore.EndToEnd.Tests.Support;
using LiveRestore.Media;
using static System.FormattableString;
using static LiveRestore.EndToEnd.Tests.Files.Probes;

namespace LiveRestore.EndToEnd.Tests.Files;

public sealed class StreamKeepingTests : IDisposable
{
    private readonly Workspace _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void SoundSubtitlesChaptersTagsAndCoverAreCarriedOver()
    {
        File.WriteAllText(_folder["words.srt"], "1\n00:00:00,200 --> 00:00:01,200\nGrüße\n");
        File.WriteAllText(_folder["tags.txt"], ";FFMETADATA1\ntitle=Été\n[CHAPTER]\nTIMEBASE=1/1000\nSTART=0\nEND=900\ntitle=Arrival\n");
        _folder.Clip("cover.png", 1, options: "");
        _folder.Ffmpeg(
            $"{Picture} {Tone} -itsoffset 0.5 {Tone} -i words.srt -i tags.txt -map 0 -map 1 -map 2 -map 3 -map_metadata 4 {Quick} "
            + "-c:a:0 pcm_s16le -c:a:1 ac3 -metadata:s:a:1 language=deu -attach cover.png -metadata:s:t:0 mimetype=image/png "
            + "-attach tags.txt -metadata:s:t:1 mimetype=text/plain",
            "in.mkv");

        Assert.Empty(_folder.Rewrite("in.mkv", "out.mkv"));
        Assert.Single(Check("out.mkv", "pcm_s16le", "ass").Streams("attachment"));
        Assert.Collection(
            _folder.Rewrite("in.mkv", "out.mp4"),
            line => Assert.Matches(@"audio stream 1 \(pcm_s16le\).* converted to aac", line),
            line => Assert.Matches("subtitle stream 3.* converted to mov_text", line),
            line => Assert.Matches(@"Left out.*tags\.txt", line),
            line => Assert.Matches("Left out.*subtitles are off at first", line));
        Check("out.mp4", "aac", "mov_text");

        JsonElement Check(string name, string sound, string subtitles)
        {
            JsonElement file = _folder.Probe(name);
            (JsonElement[] audio, JsonElement[] video) = (file.Streams("audio"), file.Streams("video"));
            Assert.Equal([sound, "ac3"], audio.Select(stream => stream.Text("codec_name")));
            Assert.Equal(["0", "1"], video.Select(stream => stream.Text("disposition", "attached_pic")));
            Assert.Equal(0.5, audio[1].Number("start_time") - video[0].Number("start_time"), 0.015);
            Assert.Equal(("deu", "Été"), (audio[1].Text("tags", "language"), file.Text("format", "tags", "title")));
            Assert.Equal(subtitles, Assert.Single(file.Streams("subtitle")).Text("codec_name"));
            Assert.Equal("Arrival", Assert.Single(file.GetProperty("chapters").EnumerateArray()).Text("tags", "title"));
            return file;
        }
    }

    [Fact]
    public void ACamerasTagsGoWherePlayersLookAndWhatIsLostIsNamed()
    {
        const string Tags = "-metadata title=Pier -metadata make=Maker -metadata reel=R7 -metadata:s:a:0 title=Commentary";
        _folder.Ffmpeg($"{Picture} {Tone} {Quick} -c:a aac {Tags}", "in.mkv");
        _folder.Rewrite("in.mkv", "out.mov", new VideoWriterOptions { Lossless = true });
        JsonElement tags = _folder.Probe("out.mov", "-show_format").GetProperty("format").GetProperty("tags");
        Assert.Equal(("Pier", "Maker", "R7"), (tags.Text("title"), tags.Text("make"), tags.Text("REEL")));
        string file = File.ReadAllText(_folder["out.mov"], Encoding.Latin1);
        Assert.Matches("(?s)moov.*©mak.*meta....hdlr.{8}mdta.*REEL.*mdat", file);
        Assert.Equal(_folder.Decode("in.mkv"), _folder.Decode("out.mov"));

        Assert.Matches(
            @"the title of audio stream 1.*the tags title \+ (MAKE \+ REEL|REEL \+ MAKE)",
            Assert.Single(_folder.Rewrite("in.mkv", "out.ts")));
    }

    [Theory]
    [InlineData("mp4")]
    [InlineData("mov")]
    public void EightChannelsStayExact(string extension)
    {
        string tones = string.Join('|', Enumerable.Range(1, 8).Select(channel => $"sin({channel}000*t)/9"));
        _folder.Ffmpeg($"-f lavfi -i aevalsrc={tones}:c=7.1:d=0.2 {Picture} -t 0.2 {Quick} -sample_fmt s16 -c:a flac", "in.mkv");
        _folder.Rewrite("in.mkv", $"out.{extension}");
        Assert.Equal(Sound("in.mkv"), Sound($"out.{extension}"));

        byte[] Sound(string name) => File.ReadAllBytes(_folder[_folder.Ffmpeg($"-i {name} -f s16le", "sound")]);
    }

    [Fact]
    public void AVariableRateKeepsEveryFramesTime()
    {
        _folder.Ffmpeg($"{Picture} -vf settb=1/90000,setpts=N*N*97+N*300 -fps_mode passthrough -enc_time_base 1/90000 {Quick}", "in.mp4");
        _folder.Rewrite("in.mp4", "out.mp4");
        Assert.Equal(Enumerable.Range(0, 50).Select(
            n => (n * n * 97.0) + (n * 300)), _folder.Frames("out.mp4").Select(frame => frame.Number("best_effort_timestamp")));
        Assert.Contains("frame rate varies", Assert.Single(_folder.Rewrite("in.mp4", "out.y4m")));
    }

    // A flash and a click at one moment must still coincide, and fall where the part puts them.
    [Theory]
    [InlineData("mp4", "mkv", 0.8, 0, 0)]
    [InlineData("mkv", "mp4", 0.8, 0, 0.4)]
    [InlineData("ts", "mp4", 0.8, 0.28, 0)]
    [InlineData("mkv", "avi", 0, 0, 0.4)]
    public void SoundStaysInStep(string from, string to, double start, double pictureDelay, double soundDelay)
    {
        string flashing = Invariant($"color=size=32x32:duration=2,negate=enable=gte(t\\,{1.19 - pictureDelay})");
        string clicking = Invariant($"aevalsrc=gte(t\\,{1.2 - soundDelay})*sin(4000*t):s=48000:d=2");
        string inputs = Invariant($"-itsoffset {pictureDelay} -f lavfi -i {flashing} -itsoffset {soundDelay} -f lavfi -i {clicking}");
        _folder.Ffmpeg($"{inputs} -fps_mode passthrough -c:v libx264 -c:a ac3 {Quick} -bf 2", $"in.{from}");
        var part = new VideoReaderOptions { Start = TimeSpan.FromSeconds(start), Duration = TimeSpan.FromSeconds(1.6 - start) };
        _folder.Rewrite($"in.{from}", $"out.{to}", reading: part);

        const string Brightness = "-vf fps=100:start_time=0,scale=1:1 -pix_fmt gray -f rawvideo picture";
        _folder.Ffmpeg($"-i out.{to} {Brightness} -af aresample=8000:async=1:first_pts=0 -f s16le", "sound");
        short[] sound = MemoryMarshal.Cast<byte, short>(File.ReadAllBytes(_folder["sound"])).ToArray();
        double flash = Array.FindIndex(File.ReadAllBytes(_folder["picture"]), level => level > 128) / 100.0;
        Assert.Equal(1.2 - start, flash, 0.045);
        Assert.Equal(flash, Array.FindIndex(sound, sample => sample > 10_000) / 8000.0, 0.021);
        Assert.Equal(1.6 - start, sound.Length / 8000.0, 0.08);
    }

    [Theory]
    [InlineData("mp4", "-movflags +faststart")]
    [InlineData("mkv", "")]
    [InlineData("avi", "")]
    [InlineData("ts", "")]
    public void ATruncatedFileGivesItsFramesAndSaysSo(string extension, string options)
    {
        _folder.Cut(_folder.Ffmpeg($"{Picture} {Tone} {Quick} {options}".TrimEnd(), $"in.{extension}"), 0.7);
        using VideoReader reader = VideoReader.Open(_folder[$"in.{extension}"]);
        Assert.InRange(reader.ReadAll().Count(), 15, 45);
        Assert.NotNull(reader.Damage);
    }
}
