using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using LiveRestore.EndToEnd.Tests.Support;

namespace LiveRestore.EndToEnd.Tests.Live;

public sealed class MicrophoneTests : IDisposable
{
    private readonly Workspace _folder = new();
    private readonly PulseServer _pulse;

    public MicrophoneTests() => _pulse = new PulseServer(_folder);

    [LinuxFact("PulseAudio")]
    public async Task AFlashAndABeepAreInStepInARecordingThatWasKilled()
    {
        _pulse.Plug($"module-pipe-source source_name=desk file={_folder["air"]} format=s16le rate=48000 channels=1");
        using var camera = new LoopbackCamera(64, 48, () => [.. Enumerable.Repeat((byte)(IsLit(Now) ? 235 : 16), 64 * 48)]);
        using RunningProgram live = _folder.Start(
            "live", $"http://{camera.Address}/", "-s", "none", "--no-window", "--microphone", "desk", "--record", "out.mp4");
        live.WaitUntil(() => _pulse.Listeners == 1 && new FileInfo(_folder["out.mp4"]).Length > 0, "the microphone to open");

        double spoken = await Task.Factory.StartNew(() => Speak(seconds: 4), TaskCreationOptions.LongRunning);
        Array.ForEach([.. live.Children(), live.Id], process => RunningProgram.Signal(process, "KILL"));

        // A busy machine drops or holds up some flashes and beeps, so each is set against all, and the middle lag is judged.
        (double[] flashes, double[] beeps) = (_folder.FlashesIn("out.mp4"), _folder.BeepsIn("out.mp4"));
        double[] lags = [.. beeps.SelectMany(beep => flashes.Select(flash => Math.IEEERemainder(beep - flash, 0.5))).Order()];
        Assert.True(beeps.Length >= (spoken - 2) / 0.5, $"Only {beeps.Length} beeps of {spoken} s were kept.");
        Assert.InRange(lags[lags.Length / 2], -0.04, 0.04);
    }

    [LinuxFact("PulseAudio")]
    public void AnUnpluggedMicrophoneCostsOnlyTheSoundAndNoOtherTakesItsPlace()
    {
        _pulse.Plug("module-sine-source source_name=other");
        string desk = _pulse.Plug("module-null-sink sink_name=desk");
        using RunningProgram live = _folder.Start(
            "live", _folder.Clip("a.y4m"), "--loop", "-s", "none", "--no-window", "--record", "out.mkv", "--microphone", "desk.monitor");
        live.WaitUntil(() => _pulse.Listeners == 1, "the microphone to open");
        live.WaitUntil(() => new FileInfo(_folder["out.mkv"]).Length > 0, "the recording to begin");

        _pulse.Unplug(desk);
        live.WaitForError("has stopped: it was unplugged");
        Assert.Equal(0, _pulse.Listeners);
        live.Signal("INT");

        Assert.Equal(130, live.Wait().Status);
        short[] sound = _folder.Hear("out.mkv", 1000);
        Assert.All(sound, sample => Assert.Equal(0, sample));
        string length = _folder.Probe("out.mkv").GetProperty("format").GetProperty("duration").GetString();
        Assert.Equal(double.Parse(length, CultureInfo.InvariantCulture), sound.Length / 1000.0, 0.1);
    }

    [LinuxFact("PulseAudio")]
    public void ASourceThatDeliversEveryTwoSecondsIsHeard()
    {
        _pulse.Plug("module-sine-source source_name=desk");

        _folder.Run("live", _folder.Clip("a.y4m"), "--loop", "-s", "none", "--duration", "4", "--record", "out.mp4", "--microphone")
            .Succeeds();

        // It loses a twenty-fifth of its samples, and the last two seconds may not have been delivered.
        Assert.InRange(_folder.Hear("out.mp4", 8000)[6000..14_000].Chunk(400).Count(part => part.Max() > 3000), 16, 20);
    }

    [LinuxFact("PulseAudio")]
    public void SoundEndsWithThePictureThoughThePipeStallsUntilTheDurationIsOver()
    {
        _pulse.Plug("module-null-source source_name=desk");
        using RunningProgram live = _folder.Start("live", "-", "-s", "none", "--duration", "0.5", "--record", "out.mkv", "--microphone");
        live.Input.Write(File.ReadAllBytes(_folder[_folder.Clip("a.y4m", size: "32x32")]));
        live.Input.Flush();

        live.Wait().Succeeds();
        Assert.InRange(_folder.Hear("out.mkv", 1000).Length, 40, 500);
    }

    [LinuxFact("PulseAudio")]
    public void MicrophonesAreListedAndOnlyOneThatIsAskedForIsOpened()
    {
        string clip = _folder.Clip("a.y4m");
        _pulse.Plug("module-null-sink sink_name=desk-speakers");
        _folder.Run("live", clip, "--microphone").FailsWith(1, "No microphone is connected");
        _pulse.Plug("module-sine-source source_name=desk");

        JsonElement listed = JsonElement.Parse(_folder.Run("microphones", "--json").Succeeds().Output).GetProperty("microphones")[0];
        Assert.Equal(("desk", true), (listed.GetProperty("name").GetString(), listed.GetProperty("default").GetBoolean()));
        _folder.Run("live", clip, "--microphone", "lapel").FailsWith(1, "no microphone 'lapel'");
        using RunningProgram live = _folder.Start("live", clip, "--loop", "-s", "none", "--no-window", "--record", "out.mkv");
        live.WaitUntil(() => new FileInfo(_folder["out.mkv"]) is { Exists: true, Length: > 0 }, "the recording to begin");
        Assert.Equal(0, _pulse.Listeners);
    }

    public void Dispose()
    {
        _pulse.Dispose();
        _folder.Dispose();
    }

    private static double Now => Stopwatch.GetElapsedTime(0).TotalSeconds;

    // The camera looks 2 ms after each thirtieth of a second, so it sees each flash begin.
    private static bool IsLit(double time) => time % 0.5 < 0.15;

    /// <summary>Plays the microphone: each sample is handed over once its moment has passed. Returns for how long.</summary>
    private double Speak(double seconds)
    {
        using var air = new FileStream(_folder["air"], FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        double start = Now;
        for (int spoken = 0; spoken < seconds * 48_000; Thread.Sleep(5))
        {
            int due = (int)((Now - start) * 48_000);
            air.Write([.. Enumerable.Range(spoken, due - spoken)
                .SelectMany(i => BitConverter.GetBytes((short)(IsLit(start + (i / 48_000.0)) ? 16_000 * Math.Sin(i / 8.0) : 0)))]);
            spoken = due;
        }

        return Now - start;
    }
}
