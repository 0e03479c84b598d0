using LiveRestore.Media.Live;
using LiveRestore.Pipeline;
using OpenCvSharp;
using SkiaSharp;

namespace LiveRestore.Cli.Window;

/// <summary>Everything that the window shows over the picture. Null figures hide their panel.</summary>
internal sealed record OverlayState(View View, double Wipe, LiveSnapshot? Figures, IReadOnlyList<Notice> Notices)
{
    public bool Help { get; init; }

    public bool Paused { get; init; }

    public bool Bypassed { get; init; }

    /// <summary>What the picture on the screen has been through.</summary>
    public Restoration Restoration { get; init; }

    public bool Disconnected { get; init; }

    public TimeSpan? Recorded { get; init; }

    public bool MicrophoneIsOpen { get; init; }

    /// <summary>The label of the chain's picture. It calls none restored that is not.</summary>
    public string Caption => Restoration switch
    {
        Restoration.Full => "Restored",
        Restoration.Partial => "Partly restored",
        _ when Bypassed => "Not restored: bypassed",
        _ => "Not restored",
    };
}

/// <summary>Lays out the labels, figures, badges, notices and help.</summary>
internal sealed class Overlay : IDisposable
{
    private const float Margin = 14, Padding = 14, PanelWidth = 272, StageHeight = 31, PillHeight = 26, LineHeight = 18;

    private static readonly (string Keys, string Action)[] Help =
    [
        ("1  2  3  4", "Wipe, side by side, restored, removed noise"),
        ("V", "Next view"),
        ("Drag, ← →", "Move the wipe"),
        ("B", "Bypass restoration"),
        ("+  −", "Stronger, weaker"),
        ("Space", "Pause the picture"),
        ("S", "Save a snapshot"),
        ("R", "Start or stop recording"),
        ("O", "Show or hide the figures"),
        ("F", "Full screen"),
        ("H", "Show or hide this help"),
        ("Q, Esc", "Quit"),
    ];

    private readonly Painter _painter = new();

    public void Draw(Mat canvas, OverlayState state)
    {
        _painter.Begin(canvas, Math.Clamp(Math.Min(canvas.Height / 420f, MathF.Sqrt(canvas.Width * canvas.Height) / 860), 0.6f, 3));
        DrawLabels(state);
        if (state.Figures is { } figures)
            DrawFigures(figures);
        DrawBadges(state);
        DrawNotices(state.Notices);
        if (state.Help)
            DrawHelp();
    }

    public void Dispose() => _painter.Dispose();

    private static string Milliseconds(double value) => value < 99.95 ? $"{value:0.0}" : $"{value:0}";

    private static string Count(long value) => value < 100_000 ? $"{value}" : $"{value / 1000}k";

    private void DrawLabels(OverlayState state)
    {
        float top = _painter.Height - Margin - PillHeight;
        SKColor? light = state.Restoration == Restoration.Full ? null : Painter.Warning;
        if (state.View is View.Restored or View.RemovedNoise)
        {
            bool showsNoise = state.View == View.RemovedNoise && state.Restoration != Restoration.None;
            Pill(showsNoise ? $"Removed noise × {ViewComposer.NoiseGain}" : state.Caption, _painter.Width / 2, top, 0.5f, light);
            return;
        }

        float edge = _painter.Width * (state.View == View.Wipe ? (float)state.Wipe : 0.5f);
        _painter.Box(edge - 1, 0, 2, _painter.Height, 0, state.View == View.Wipe ? Painter.Ink : SKColors.Black);
        Pill("Original", edge - 10, top, 1);
        Pill(state.Caption, edge + 10, top, 0, light);
        if (state.View != View.Wipe)
            return;
        float middle = _painter.Height / 2;
        _painter.Dot(edge, middle, 15, Painter.Ink);
        for (int grip = -1; grip <= 1; grip++)
            _painter.Box(edge + (grip * 5) - 1, middle - 6, 2, 12, 1, Painter.Glass);
    }

    private void DrawFigures(LiveSnapshot figures)
    {
        const float Left = Margin + Padding, Right = Margin + PanelWidth - Padding, Column = (Right - Left) / 3;
        bool showsTotal = figures.Stages.Count > 1;
        int room = Math.Max(1, (int)((_painter.Height - 170) / StageHeight) - 1);
        int stages = Math.Min(figures.Stages.Count, room);
        _painter.Box(Margin, Margin, PanelWidth, 86 + ((stages + (showsTotal ? 1 : 0)) * StageHeight), 10, Painter.Glass);
        Figure(0, $"{figures.Fps:0.0}", "fps", Painter.Ink);
        Figure(1, Milliseconds(figures.LatencyMs), "ms latency", Painter.Ink);
        Figure(2.1f, Count(figures.Frames.Dropped), "dropped", figures.Frames.Dropped > 0 ? Painter.Warning : Painter.Ink);

        float y = Margin + 74;
        foreach (StageTiming stage in figures.Stages.Take(stages))
            Bar(stage.Label, stage.Level == "full" ? "" : stage.Level, stage.TimeMs, stage.ShareMs);
        if (showsTotal)
            Bar("all stages", "", figures.ChainMs, figures.BudgetMs);
        _painter.Text($"{figures.ProcessorCores * 100:0}% of a core. Press H for the keys", Left, y, TextStyle.Small, Painter.Muted);

        void Figure(float column, string value, string caption, SKColor color)
        {
            _painter.Text(value, Left + (column * Column), Margin + 32, TextStyle.Large, color);
            _painter.Text(caption, Left + (column * Column), Margin + 48, TextStyle.Small, Painter.Muted);
        }

        void Bar(string name, string level, double timeMs, double? budgetMs)
        {
            string time = budgetMs is { } share ? $"{Milliseconds(timeMs)} / {Milliseconds(share)} ms" : $"{Milliseconds(timeMs)} ms";
            float space = Right - Left - _painter.Measure(time, TextStyle.Body) - 8;
            name = _painter.Fit(name, TextStyle.Strong, space);
            float used = _painter.Measure(name, TextStyle.Strong) + 6;
            _painter.Text(name, Left, y, TextStyle.Strong, Painter.Ink);
            if (space - used > 20)
                _painter.Text(_painter.Fit(level, TextStyle.Small, space - used), Left + used, y, TextStyle.Small, Painter.Muted);
            _painter.Text(time, Right, y, TextStyle.Body, Painter.Ink, SKTextAlign.Right);
            float load = budgetMs > 0 ? (float)(timeMs / budgetMs) : 0;
            _painter.Box(Left, y + 6, Right - Left, 4, 2, Painter.Track);
            SKColor color = load > 1 ? Painter.Bad : load > 0.85 ? Painter.Warning : Painter.Good;
            _painter.Box(Left, y + 6, (Right - Left) * Math.Min(1, load), 4, 2, color);
            y += StageHeight;
        }
    }

    private void DrawBadges(OverlayState state)
    {
        float top = Margin;
        Badge(state.Disconnected, "No signal, reconnecting", Painter.Bad);
        Badge(state.Recorded is not null, $"Recording {(int?)state.Recorded?.TotalMinutes}:{state.Recorded?.Seconds:00}", Painter.Bad);
        Badge(state.MicrophoneIsOpen, "Microphone on", Painter.Bad);
        Badge(state.Paused, "Paused", Painter.Warning);

        void Badge(bool shown, string text, SKColor light)
        {
            if (!shown)
                return;
            Pill(text, _painter.Width - Margin, top, 1, light);
            top += PillHeight + 6;
        }
    }

    private void DrawNotices(IReadOnlyList<Notice> notices)
    {
        float bottom = _painter.Height - Margin - PillHeight - 10;
        foreach (Notice notice in notices.Reverse())
        {
            List<string> lines = _painter.Wrap(notice.Text, TextStyle.Body, Math.Min(680, _painter.Width - (2 * (Margin + Padding))));
            float width = lines.Max(line => _painter.Measure(line, TextStyle.Body)) + (2 * Padding);
            float height = (lines.Count * LineHeight) + 12;
            SKColor color = notice.IsWarning ? Painter.Warning : Painter.Ink;
            _painter.Box((_painter.Width - width) / 2, bottom - height, width, height, 8, Painter.Glass);
            for (int i = 0; i < lines.Count; i++)
            {
                float baseline = bottom - height + 19.5f + (i * LineHeight);
                _painter.Text(lines[i], _painter.Width / 2, baseline, TextStyle.Body, color, SKTextAlign.Center);
            }

            bottom -= height + 6;
        }
    }

    private void DrawHelp()
    {
        const float Row = 24, KeysWidth = 124;
        float width = KeysWidth + Help.Max(entry => _painter.Measure(entry.Action, TextStyle.Body)) + 26, height = (Help.Length * Row) + 72;
        (float left, float top) = ((_painter.Width - width) / 2, (_painter.Height - height) / 2);
        _painter.Box(left, top, width, height, 12, Painter.Glass.WithAlpha(0xF4));
        _painter.Text("Keys", left + 24, top + 38, TextStyle.Large, Painter.Ink);
        for (int i = 0; i < Help.Length; i++)
        {
            _painter.Text(Help[i].Keys, left + 24, top + 70 + (i * Row), TextStyle.Strong, Painter.Good);
            _painter.Text(Help[i].Action, left + KeysWidth, top + 70 + (i * Row), TextStyle.Body, Painter.Ink);
        }
    }

    /// <summary>A short label. The <paramref name="anchor"/> is the fraction of its width that lies left of <paramref name="x"/>.</summary>
    private void Pill(string text, float x, float top, float anchor, SKColor? light = null)
    {
        float indent = light is null ? 12 : 27, width = indent + _painter.Measure(text, TextStyle.Strong) + 12, left = x - (anchor * width);
        _painter.Box(left, top, width, PillHeight, PillHeight / 2, Painter.Glass);
        if (light is { } color)
            _painter.Dot(left + 15, top + (PillHeight / 2), 5, color);
        _painter.Text(text, left + indent, top + 17.5f, TextStyle.Strong, Painter.Ink);
    }
}
