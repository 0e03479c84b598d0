using System.Diagnostics;
using LiveRestore.Media.OpenCv;
using OpenCvSharp;

namespace LiveRestore.Cli.Window;

/// <summary>OpenCV's window, with its platforms' differences evened out. macOS allows it on the main thread only.</summary>
internal sealed class NativeWindow : IDisposable
{
    public const char Escape = '\e', Left = '←', Up = '↑', Right = '→', Down = '↓';

    private const string Name = "LiveRestore";

    // Native code keeps the callback, so this field must keep it alive.
    private readonly MouseCallback _onMouse;
    private readonly ClosingWatch _closing = new(OperatingSystem.IsMacOS() ? MacWindows.AreSetAside : null);
    private Size _shown;
    private bool _fullScreen, _sized;

    private NativeWindow()
    {
        _onMouse = (kind, x, _, flags, _) =>
        {
            if (kind == MouseEventTypes.LButtonDown || (kind == MouseEventTypes.MouseMove && flags.HasFlag(MouseEventFlags.LButton)))
                Dragged?.Invoke(Math.Clamp(x / (double)Math.Max(1, _shown.Width), 0, 1));
        };
        Create();
    }

    /// <summary>The pointer is pressed at this fraction of the picture's width.</summary>
    public event Action<double>? Dragged;

    public static bool MayHaveDisplay => !OperatingSystem.IsLinux() || IsSet("DISPLAY") || IsSet("WAYLAND_DISPLAY");

    /// <summary>Whether the user has closed it.</summary>
    public bool IsClosed { get; private set; }

    /// <summary>The size at which the picture appears in full screen; null in a window.</summary>
    public Size? ScreenSize { get; private set; }

    /// <summary>Null where there is no display.</summary>
    public static NativeWindow? TryOpen()
    {
        if (!MayHaveDisplay)
            return null;
        // GTK fills the room around the picture, by default in near white.
        OpenCvRuntime.SetDefaultVariable("GTK_THEME", "Adwaita:dark");
        OpenCvRuntime.Load();
        try
        {
            return new NativeWindow();
        }
        catch (OpenCVException)
        {
            return null;
        }
    }

    /// <summary>A key code of GTK, Windows or Cocoa as a lower-case character.</summary>
    public static char Translate(int code) => (Whole: code, Low: code & 0xFFFF) switch
    {
        (0x250000, _) or (_, 0xFF51 or 0xF702) => Left,
        (0x260000, _) or (_, 0xFF52 or 0xF700) => Up,
        (0x270000, _) or (_, 0xFF53 or 0xF703) => Right,
        (0x280000, _) or (_, 0xFF54 or 0xF701) => Down,
        (0x700000, _) or (_, 0xFFBE or 0xF704) => 'h',
        // GTK numbers the keypad's keys from 0xFF80, in the order of ASCII.
        (_, >= 0xFFAA and <= 0xFFB9) => (char)(code & 0x7F),
        (_, int low) => char.ToLowerInvariant((char)low),
    };

    /// <summary>
    /// Shows a picture during the next <see cref="Pump"/>. The first one sizes the window. Outside full screen, keep to its size:
    /// under GTK 3, a picture of a new size makes the window's present size its least.
    /// </summary>
    public void Show(Mat picture)
    {
        // Showing a picture would bring a closed window back.
        if (IsClosed)
            return;
        Cv2.ImShow(Name, picture);
        _shown = picture.Size();
        if (!_sized)
            Cv2.ResizeWindow(Name, _shown.Width, _shown.Height);
        _sized = true;
    }

    /// <summary>Lets the window draw and take input for a moment, and returns the key that was pressed, if any.</summary>
    public char? Pump(int milliseconds)
    {
        int code = Cv2.WaitKeyEx(milliseconds);
        try
        {
            bool isThere = OperatingSystem.IsLinux()
                ? Cv2.GetWindowProperty(Name, WindowPropertyFlags.AutoSize) >= 0
                : Cv2.GetWindowProperty(Name, WindowPropertyFlags.Visible) != 0;
            IsClosed |= _closing.HasClosed(isThere, Stopwatch.GetElapsedTime(0));
            ScreenSize = _fullScreen && !IsClosed && Cv2.GetWindowImageRect(Name).Size is { Width: > 1, Height: > 1 } size ? size : null;
        }
        catch (OpenCVException)
        {
            IsClosed = true;
        }

        return code < 0 ? null : Translate(code);
    }

    public void ToggleFullScreen()
    {
        _fullScreen = !_fullScreen;
        if (_fullScreen)
        {
            Cv2.SetWindowProperty(Name, WindowPropertyFlags.Fullscreen, 1);
            return;
        }

        // Only a new window can be small again.
        Cv2.DestroyAllWindows();
        Create();
    }

    public void Dispose()
    {
        IsClosed = true;
        Cv2.DestroyAllWindows();
        GC.KeepAlive(_onMouse);
    }

    private static bool IsSet(string variable) => !string.IsNullOrEmpty(Environment.GetEnvironmentVariable(variable));

    private void Create()
    {
        Cv2.NamedWindow(Name, WindowFlags.Normal | WindowFlags.GuiNormal);
        Cv2.SetMouseCallback(Name, _onMouse);
        (_sized, ScreenSize) = (false, null);
    }
}
