using System.IO.Pipes;
using System.Net.Sockets;
using System.Text.RegularExpressions;
using LiveRestore.Media.Video;

namespace LiveRestore.Media.Live;

/// <summary>
/// A second way out of a stream's decoder, for the sound. A camera may refuse a second connection, and sound that shared the
/// picture's pipe would make each frame wait for it.
/// </summary>
internal sealed partial class SoundPipe : IDisposable
{
    private readonly NamedPipeServerStream _pipe;
    private readonly CancellationTokenSource _closing = new();
    private readonly string _url;

    private SoundPipe(string name, string url)
    {
        _pipe = new NamedPipeServerStream(name, PipeDirection.In, 1, PipeTransmissionMode.Byte, PipeOptions.CurrentUserOnly);
        _url = url;
        Task connected = _pipe.WaitForConnectionAsync(_closing.Token);
        new Thread(() => Listen(connected)) { IsBackground = true, Name = "stream sound" }.Start();
    }

    /// <summary>Timed as the decoder times the picture.</summary>
    public SoundQueue Sound { get; } = new();

    /// <summary>
    /// An output for FFmpeg. It refuses one without streams, and nobody knows yet whether there is sound: so a crumb of the picture
    /// goes with it, and the tee muxer throws that away.
    /// </summary>
    public string[] Arguments(string[] keepFrameTimes) =>
    [
        "-map", "0:a:0?", "-map", "0:V:0", "-vf", "crop=2:2:0:0", "-c:v", "rawvideo", .. keepFrameTimes,
        .. SoundChunk.FfmpegAlignment, .. SoundChunk.FfmpegFormat, "-max_interleave_delta", "50000",
        "-f", "tee", $"[select=a:f=s16le:flush_packets=1:onfail=ignore]{Special().Replace(_url, @"\$0")}|[f=null]-",
    ];

    /// <summary>Null where none can be made, as without a temporary folder.</summary>
    public static SoundPipe? TryCreate()
    {
        string name = $"liverestore-{Guid.NewGuid():N}", socket = Path.Join(Path.GetTempPath(), name);
        try
        {
            return OperatingSystem.IsWindows() ? new SoundPipe(name, $@"file:\\.\pipe\{name}") : new SoundPipe(socket, $"unix:{socket}");
        }
        catch (Exception failure) when (failure is IOException or ArgumentException or SocketException)
        {
            return null;
        }
    }

    /// <summary>Whether a line of the decoder's log is about this output, which complains of a stream without sound.</summary>
    public static bool IsAbout(string line) => OwnLine().IsMatch(line);

    public void Dispose()
    {
        _closing.Cancel();
        _pipe.Dispose();
    }

    [GeneratedRegex(@"[\\'|]")]
    private static partial Regex Special();

    [GeneratedRegex(@"^\[(?:tee|s16le|null) @")]
    private static partial Regex OwnLine();

    private void Listen(Task connected)
    {
        try
        {
            connected.GetAwaiter().GetResult();
            foreach (SoundChunk chunk in SoundChunk.ReadAll(_pipe, SoundQueue.ChunkLength))
                Sound.Add(chunk);
        }
        catch (Exception failure) when (failure is IOException or OperationCanceledException or InvalidOperationException
            or UnauthorizedAccessException or SocketException)
        {
            // The connection has ended, which the picture's side reports.
        }
    }
}
