using System.Diagnostics;
using System.IO.MemoryMappedFiles;
using LiveRestore.Cli.App;
using LiveRestore.Cli.Window;
using LiveRestore.Frames;
using LiveRestore.Media.Cameras;
using LiveRestore.Media.Video;
using LiveRestore.Tests.Support;

namespace LiveRestore.EndToEnd.Tests.Live;

/// <summary>The logic for Windows and macOS, against the behaviour that OpenCV's and OBS's sources show.</summary>
public class OtherSystemsTests
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void AFrameIsStampedWhenItArrivesAndTheBacklogIsSkippedByWaitingForOne(bool directShow)
    {
        (long arrived, long converted, int waits) = (0, 0, 0);
        Grabber grabber = directShow ? new(() => true, Wait, waitsInRetrieve: true) : new(Wait, Convert, waitsInRetrieve: false);

        Backlog.Skip(grabber.Skip, frameRate: 100, default);
        long stamp = grabber.Read().Value;

        Assert.Equal(2, waits);
        Assert.InRange(stamp, arrived, directShow ? long.MaxValue : converted);

        bool Wait()
        {
            Thread.Sleep(10);
            (arrived, waits) = (Stopwatch.GetTimestamp(), waits + 1);
            return true;
        }

        bool Convert() => (converted = Stopwatch.GetTimestamp()) > 0;
    }

    [Fact]
    public void ADoubleClickOrADroppedFileOpensTheAppAndACommandStaysItself()
    {
        string file = typeof(OtherSystemsTests).Assembly.Location;

        Assert.Equal(["app"], DoubleClick.AsApp([]));
        Assert.Equal(["app", file], DoubleClick.AsApp([file]));
        Assert.Null(DoubleClick.AsApp(["demo"]));
        Assert.Null(DoubleClick.AsApp(["inspect", file]));
    }

    [Fact]
    public void AMacsCameraOpensOnceThePromptIsAnswered()
    {
        var answers = new Queue<CameraAccess>([CameraAccess.Undecided]);

        Assert.True(MacPermission.Open(() => answers.Count == 0, Access, default));
        var refusal = Assert.Throws<LiveRestoreException>(() => MacPermission.Open(() => false, () => CameraAccess.Denied, default));
        Assert.Contains("Privacy", refusal.Message);

        CameraAccess Access() => answers.TryDequeue(out CameraAccess next) ? next : CameraAccess.Granted;
    }

    [Fact]
    public void AMacsWindowInTheDockIsNotClosed()
    {
        bool isMinimised = false;
        var watch = new ClosingWatch(() => isMinimised);

        Assert.False(watch.HasClosed(isThere: false, TimeSpan.FromSeconds(1)));
        isMinimised = true;
        Assert.False(watch.HasClosed(isThere: false, TimeSpan.FromSeconds(60)));
        isMinimised = false;
        Assert.False(watch.HasClosed(isThere: false, TimeSpan.FromSeconds(61)));
        Assert.True(watch.HasClosed(isThere: false, TimeSpan.FromSeconds(63)));
        Assert.True(new ClosingWatch(null).HasClosed(isThere: false, TimeSpan.Zero));
    }

    [Fact]
    public void ObsFindsTheNewestFrameAsNv12WhereTheHeaderSays()
    {
        const int Width = 38, Height = 4;
        MemoryMappedViewAccessor reader = null;
        using var outlet = new ObsOutlet(Share, FrameFormat.Yuv420(Width, Height), 25);
        Assert.Equal((1, Width, Height, 400_000), (reader.ReadInt32(8), reader.ReadInt32(28), reader.ReadInt32(32), reader.ReadInt64(40)));

        for (int frame = 0; frame < 5; frame++)
        {
            using Frame picture = TestFrames.Create(FrameFormat.Yuv420(Width, Height), (plane, x, y) => Sample(frame, plane, x, y));
            outlet.Write(picture);
            byte[] read = new byte[Width * Height * 3 / 2];
            reader.ReadArray(reader.ReadUInt32(12 + (4 * (reader.ReadUInt32(4) % 3))) + 32, read, 0, read.Length);
            Assert.Equal(2, reader.ReadInt32(8));
            Assert.Equal(Enumerable.Range(0, read.Length).Select(i => Expected(frame, i % Width, i / Width)), read);
        }

        outlet.Dispose();
        Assert.Equal(3, reader.ReadInt32(8));
        reader.Dispose();

        MemoryMappedFile Share(long bytes)
        {
            var memory = MemoryMappedFile.CreateNew(null, bytes);
            reader = memory.CreateViewAccessor();
            return memory;
        }

        static byte Sample(int frame, int plane, int x, int y) => (byte)((frame * 7) + (plane * 80) + x + (y * 41));

        static byte Expected(int frame, int x, int y) =>
            y < Height ? Sample(frame, 0, x, y) : Sample(frame, 1 + (x % 2), x / 2, y - Height);
    }
}
