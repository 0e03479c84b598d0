using System.Diagnostics;
using System.Reactive.Linq;
using LiveRestore.Frames;
using LiveRestore.Media.Live;
using LiveRestore.Pipeline;
using OpenCvSharp;

namespace LiveRestore.Cli.Window;

/// <summary>Shows a session and takes its keys. It has one slot, so when it is slow it skips frames and the chain does not wait.</summary>
internal sealed class PreviewWindow : IDisposable
{
    private const double WipeStep = 0.05;
    private const int InputPollMilliseconds = 5, NoticesShown = 3;

    private static readonly Sink Sink = new("window");
    private static readonly Size Largest = new(1600, 900), Smallest = new(960, 720);
    private static readonly TimeSpan FiguresPeriod = TimeSpan.FromMilliseconds(250), NoticeLife = TimeSpan.FromSeconds(4);

    private readonly NativeWindow _window;
    private readonly Overlay _overlay = new();
    private readonly ViewComposer _composer = new();
    private readonly BeforeAligner _aligner = new();
    private readonly Mat _canvas = new();
    private OverlayState _state = new(View.Wipe, 0.5, null, []);
    private bool _showsFigures = true;
    private Size? _windowed;

    // The frames on the screen, without their latency record, which must not stay open while the picture is paused.
    private (Frame Before, Frame After)? _shown;
    private OverlayState? _drawn;

    private PreviewWindow(NativeWindow window)
    {
        _window = window;
        _window.Dragged += at => _state = _state.View == View.Wipe ? _state with { Wipe = at } : _state;

        // Fonts are loaded and code is compiled now, and not while the first frame waits.
        using Frame blank = new FramePool().Rent(FrameFormat.Yuv420(16, 16));
        Compose(_state with { Figures = new LatencyLog().Snapshot() }, (blank, blank), 1, new Size(320, 240));
    }

    /// <summary>Null where there is no display.</summary>
    public static PreviewWindow? TryOpen() => NativeWindow.TryOpen() is { } window ? new PreviewWindow(window) : null;

    /// <summary>Starts the session, and closes the window and returns when it has ended or the user has had enough.</summary>
    public void Run(LiveSession session)
    {
        var loop = new WindowLoop();
        using var closing = new CancellationTokenSource();
        Task showing = session.Frames.Where(_ => !_state.Paused)
            .DeliverTo(Sink, DeliveryPolicy.NewestWins, Show, loop.Scheduler, closing.Token);
        long earlierNotices = session.Notices.Since(0) is [.., var last] ? last.Number : 0, refreshed = 0;
        session.Start();
        while (!session.IsEnding && !showing.IsFaulted && !_window.IsClosed)
        {
            if (Stopwatch.GetElapsedTime(refreshed) > FiguresPeriod)
            {
                Refresh(session, earlierNotices);
                refreshed = Stopwatch.GetTimestamp();
            }

            if (!loop.TryRunNext(InputPollMilliseconds))
                Present(redraw: !ReferenceEquals(_drawn, _state));
        }

        closing.Cancel();
        _window.Dispose();
        if (showing.IsFaulted)
            showing.GetAwaiter().GetResult();

        void Show(FramePair frames)
        {
            Keep((_aligner.Align(frames), frames.After.Lease()));
            _state = _state with { Restoration = frames.Record!.Restoration };
            Present(redraw: true);
        }

        void Present(bool redraw)
        {
            if (redraw)
                Draw(_drawn = _state);
            if (_window.Pump(1) is not { } key)
                return;
            Press(key, session);
            refreshed = 0;
        }
    }

    public void Dispose()
    {
        _window.Dispose();
        Keep(null);
        _overlay.Dispose();
        _composer.Dispose();
        _canvas.Dispose();
    }

    private void Keep((Frame, Frame)? frames)
    {
        _shown?.Before.Dispose();
        _shown?.After.Dispose();
        _shown = frames;
    }

    private void Refresh(LiveSession session, long earlierNotices) => _state = _state with
    {
        Figures = _showsFigures ? session.Chain.Log.Snapshot() : null,
        Notices = [.. session.Notices.Since(earlierNotices).TakeLast(NoticesShown)
            .Where(notice => Stopwatch.GetElapsedTime(notice.Timestamp) < NoticeLife)],
        Bypassed = session.Chain.Bypassed,
        Disconnected = !session.Source.IsConnected,
        Recorded = session.Recorder.Current?.Length,
        MicrophoneIsOpen = session.Recorder.Current?.Microphone is not null,
    };

    private void Press(char key, LiveSession session)
    {
        if (key == 'q' || (key == NativeWindow.Escape && !_state.Help))
            session.Stop();
        _state = key switch
        {
            >= '1' and <= '4' => _state with { View = (View)(key - '1') },
            'v' => _state with { View = (View)(((int)_state.View + 1) % Enum.GetValues<View>().Length) },
            NativeWindow.Left => _state with { Wipe = Math.Max(0, _state.Wipe - WipeStep) },
            NativeWindow.Right => _state with { Wipe = Math.Min(1, _state.Wipe + WipeStep) },
            ' ' or 'p' => _state with { Paused = !_state.Paused },
            'h' or '?' or NativeWindow.Escape => _state with { Help = !_state.Help },
            _ => _state,
        };
        switch (key)
        {
            case 'b':
                session.Chain.Bypassed = !session.Chain.Bypassed;
                break;
            case '+' or '=' or NativeWindow.Up or '-' or '_' or NativeWindow.Down:
                session.Notices.Tell(Strength.Step(session.Chain, key is '+' or '=' or NativeWindow.Up ? 1 : -1));
                break;
            case 's':
                _ = session.SaveSnapshotAsync(_shown?.After);
                break;
            case 'r' when session.Recorder.Current is null:
                session.Recorder.TryStart();
                break;
            case 'r':
                _ = session.Recorder.StopAsync();
                break;
            case 'o':
                _showsFigures = !_showsFigures;
                break;
            case 'f':
                _window.ToggleFullScreen();
                break;
        }
    }

    private void Draw(OverlayState state)
    {
        if (_shown is not { } shown)
            return;
        (double width, double height) = (shown.After.Format.Width * shown.After.Stream.PixelAspect.Value, shown.After.Format.Height);
        _windowed ??= ViewComposer.Fit(
            Math.Clamp(width / height, 0.5, 2.5),
            new Size(Math.Clamp(width, Smallest.Width, Largest.Width), Math.Clamp(height, Smallest.Height, Largest.Height)));
        Compose(state, shown, width / height, _window.ScreenSize ?? _windowed.Value);
        _window.Show(_canvas);
    }

    private void Compose(OverlayState state, (Frame Before, Frame After) frames, double aspect, Size size)
    {
        _canvas.Create(size, MatType.CV_8UC4);
        _composer.Compose(state.View, state.Wipe, frames, aspect, _canvas);
        _overlay.Draw(_canvas, state);
    }
}
