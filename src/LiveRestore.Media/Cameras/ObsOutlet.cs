using System.Diagnostics;
using System.IO.MemoryMappedFiles;
using System.Runtime.Intrinsics;
using System.Runtime.Versioning;
using LiveRestore.Frames;
using LiveRestore.Media.Video;
using Microsoft.Win32;

namespace LiveRestore.Media.Cameras;

/// <summary>
/// Feeds OBS's virtual camera on Windows: a DirectShow filter, loaded by the call program, that reads NV12 from three slots of
/// shared memory. A header says which slot is the newest; each slot begins with its time.
/// </summary>
internal sealed class ObsOutlet : ICameraOutlet
{
    private const string MemoryName = "OBSVirtualCamVideo", FilterKey = @"CLSID\{A3FCE0F5-3493-419F-958A-ABA1250EC20B}";
    private const int BegunAt = 0, FinishedAt = 4, StateAt = 8, SlotOffsetsAt = 12, WidthAt = 28, HeightAt = 32, IntervalAt = 40;
    private const int HeaderBytes = 96, SlotHeaderBytes = 32, Alignment = 32, Slots = 3;
    private const int Starting = 1, Ready = 2, Stopping = 3;

    private readonly MemoryMappedFile _memory;
    private readonly MemoryMappedViewAccessor _view;
    private readonly int _pictureBytes, _slotBytes;
    private uint _count;

    /// <param name="create">Makes the shared memory, of so many bytes.</param>
    /// <param name="format">Every frame's format.</param>
    /// <param name="frameRate">What readers are told.</param>
    public ObsOutlet(Func<long, MemoryMappedFile> create, FrameFormat format, double frameRate)
    {
        _pictureBytes = (int)RawFrames.SizeOf(format);
        _slotBytes = (SlotHeaderBytes + _pictureBytes + Alignment - 1) / Alignment * Alignment;
        _memory = create(SlotAt(Slots));
        _view = _memory.CreateViewAccessor();
        for (int slot = 0; slot < Slots; slot++)
            _view.Write(SlotOffsetsAt + (sizeof(uint) * slot), (uint)SlotAt(slot));
        _view.Write(WidthAt, format.Width);
        _view.Write(HeightAt, format.Height);
        _view.Write(IntervalAt, TimeSpan.FromSeconds(1 / frameRate).Ticks);
        _view.Write(StateAt, Starting);
    }

    /// <summary>Why it cannot be used now; null if it can.</summary>
    [SupportedOSPlatform("windows")]
    public static string? Problem()
    {
        using (RegistryKey? filter = Registry.ClassesRoot.OpenSubKey(FilterKey))
        {
            if (filter is null)
                return "OBS's virtual camera is not installed. Install OBS (winget install OBSProject.OBSStudio); it need not run.";
        }

        try
        {
            MemoryMappedFile.OpenExisting(MemoryName, MemoryMappedFileRights.Read).Dispose();
        }
        catch (FileNotFoundException)
        {
            return null;
        }
        catch (UnauthorizedAccessException)
        {
            // It belongs to a program that runs as an administrator.
        }

        return "OBS or another program is feeding OBS's virtual camera. Press Stop Virtual Camera in OBS, or close that program.";
    }

    [SupportedOSPlatform("windows")]
    public static ObsOutlet Open(FrameFormat format, double frameRate)
    {
        try
        {
            return new ObsOutlet(bytes => MemoryMappedFile.CreateNew(MemoryName, bytes), format, frameRate);
        }
        catch (IOException failure)
        {
            throw new LiveRestoreException(Problem() ?? $"Cannot feed OBS's virtual camera: {failure.Message}", failure);
        }
    }

    public unsafe void Write(Frame frame)
    {
        _view.Write(BegunAt, ++_count);
        long slot = SlotAt((int)(_count % Slots));
        _view.Write(slot, Stopwatch.GetElapsedTime(0).Ticks * TimeSpan.NanosecondsPerTick);
        byte* start = (byte*)_view.SafeMemoryMappedViewHandle.DangerousGetHandle() + _view.PointerOffset;
        PackNv12(frame, new Span<byte>(start + slot + SlotHeaderBytes, _pictureBytes));
        Interlocked.MemoryBarrier();
        _view.Write(FinishedAt, _count);
        _view.Write(StateAt, Ready);
    }

    public void Dispose()
    {
        if (_view.CanWrite)
            _view.Write(StateAt, Stopping);
        _view.Dispose();
        _memory.Dispose();
    }

    private static void PackNv12(Frame frame, Span<byte> picture)
    {
        (int width, int height) = (frame.Format.Width, frame.Format.Height);
        for (int y = 0; y < height; y++)
            frame[0].Row<byte>(y).CopyTo(picture[(y * width)..]);
        for (int y = 0; y < height / 2; y++)
            Interleave(frame[1].Row<byte>(y), frame[2].Row<byte>(y), picture[((height + y) * width)..]);
    }

    private static void Interleave(ReadOnlySpan<byte> first, ReadOnlySpan<byte> second, Span<byte> pairs)
    {
        const int Count = 16;
        int x = 0;
        for (; x + Count <= first.Length; x += Count)
        {
            (var firstLow, var firstHigh) = Vector128.Widen(Vector128.Create(first[x..]));
            (var secondLow, var secondHigh) = Vector128.Widen(Vector128.Create(second[x..]));
            (firstLow | (secondLow << 8)).AsByte().CopyTo(pairs[(2 * x)..]);
            (firstHigh | (secondHigh << 8)).AsByte().CopyTo(pairs[((2 * x) + Count)..]);
        }

        for (; x < first.Length; x++)
            (pairs[2 * x], pairs[(2 * x) + 1]) = (first[x], second[x]);
    }

    private long SlotAt(int slot) => HeaderBytes + ((long)slot * _slotBytes);
}
