using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using LiveRestore.Frames;
using Microsoft.Win32.SafeHandles;

namespace LiveRestore.Media.Cameras;

/// <summary>
/// An open Video4Linux device, for what OpenCV cannot do: ask its name and modes, learn why it will not stream, and write to it.
/// The kernel's structures are handled as 32-bit words, in their layout on 64-bit systems (linux/videodev2.h).
/// </summary>
internal sealed partial class V4l2Device : IDisposable
{
    public const int NotPermitted = 1, NoSuchFile = 2, NoSuchAddress = 6, AccessDenied = 13, Busy = 16, NoSuchDevice = 19;

    private const int Interrupted = 4;
    private const int ReadWriteWithoutBlockingOrInheritance = 0x2 | 0x800 | 0x80000;
    private const uint QueryCapabilities = 0x80685600, EnumerateFormats = 0xC0405602, GetFormat = 0xC0D05604, SetFormat = 0xC0D05605;
    private const uint RequestBuffers = 0xC0145608, SetParameters = 0xC0CC5616, StreamOn = 0x40045612;
    private const uint EnumerateSizes = 0xC02C564A, EnumerateIntervals = 0xC034564B, Subscribe = 0x4020565A, TakeEvent = 0x80885659;
    private const uint Capture = 1, Output = 2, HasDeviceCapabilities = 0x80000000, Discrete = 1, MemoryMapped = 1;
    private const uint Encoding601 = 1, Encoding709 = 2, Encoding2020 = 6, FullRange = 1, LimitedRange = 2;
    private const uint Smpte170Space = 1, Rec709Space = 3, JpegSpace = 7, Bt2020Space = 10;

    private readonly SafeFileHandle _handle;

    private V4l2Device(SafeFileHandle handle)
    {
        _handle = handle;
        uint[] words = Ask(QueryCapabilities) ?? new uint[26];
        (Driver, Name) = (Text(words.AsSpan(0, 4)), Text(words.AsSpan(4, 8)));
        uint capabilities = (words[21] & HasDeviceCapabilities) != 0 ? words[22] : words[21];
        (CanCapture, CanOutput) = ((capabilities & Capture) != 0, (capabilities & Output) != 0);
    }

    /// <summary>Empty when the file is no video device.</summary>
    public string Driver { get; }

    public string Name { get; }

    public bool CanCapture { get; }

    public bool CanOutput { get; }

    public bool IsLoopback => Driver == "v4l2 loopback";

    /// <summary>Whether another program owns the capture buffers.</summary>
    public bool IsBusy => Ask(RequestBuffers, 0, Capture, MemoryMapped) is null && Marshal.GetLastPInvokeError() == Busy;

    /// <summary>Null, with the system's error number, if the file cannot be opened.</summary>
    public static V4l2Device? TryOpen(string path, out int error)
    {
        int descriptor = Open(path, ReadWriteWithoutBlockingOrInheritance);
        error = descriptor < 0 ? Marshal.GetLastPInvokeError() : 0;
        return descriptor < 0 ? null : new V4l2Device(new SafeFileHandle(descriptor, ownsHandle: true));
    }

    /// <summary>Child processes inherit a device that OpenCV has opened, and an encoder would keep a lost camera busy.</summary>
    public static void KeepFromChildren(string path)
    {
        const int SetDescriptorFlags = 2, CloseOnExec = 1;
        foreach (string link in Directory.EnumerateFileSystemEntries("/proc/self/fd").Where(link => new FileInfo(link).LinkTarget == path))
            _ = Fcntl(int.Parse(Path.GetFileName(link), CultureInfo.InvariantCulture), SetDescriptorFlags, CloseOnExec);
    }

    /// <summary>Every capture mode. A range of sizes or rates is given by its two ends.</summary>
    public IEnumerable<CameraMode> Modes() =>
        from format in Enumerate(EnumerateFormats, Capture)
        let code = format[11]
        from size in Enumerate(EnumerateSizes, code).SelectMany(Sizes).Distinct()
        from rate in Enumerate(EnumerateIntervals, code, size.Width, size.Height).SelectMany(Rates).Distinct().DefaultIfEmpty(0)
        select new CameraMode(FourCc.Name(code), (int)size.Width, (int)size.Height, rate);

    /// <summary>The matrix and range of the YUV samples that the device delivers now.</summary>
    public (ColorMatrix Matrix, bool FullRange) CaptureColors()
    {
        uint[] format = Ask(GetFormat, Capture) ?? new uint[14];
        ColorMatrix matrix = (Space: format[8], Encoding: format[11]) switch
        {
            (_, Encoding709) or (Rec709Space, 0) => ColorMatrix.Bt709,
            (_, Encoding2020) or (Bt2020Space, 0) => ColorMatrix.Bt2020,
            _ => ColorMatrix.Bt601,
        };
        return (matrix, format[12] == FullRange || (format[12] == 0 && format[8] == JpegSpace));
    }

    /// <summary>Announces limited-range BT.601 YU12 output, and tells whether the device took it as given.</summary>
    public bool TrySetOutput(int width, int height, double frameRate)
    {
        const uint Progressive = 1, ExtendedFieldsAreValid = 0xFEEDCAFE;
        (uint w, uint h, uint code) = ((uint)width, (uint)height, FourCc.Code(FourCc.Yu12));
        uint[]? taken = Ask(
            SetFormat, Output, 0, w, h, code, Progressive, w, w * h * 3 / 2,
            Smpte170Space, ExtendedFieldsAreValid, 0, Encoding601, LimitedRange);
        if (taken is null || (taken[2], taken[3], taken[4]) != (w, h, code))
            return false;
        // The rate only informs readers, so a driver that refuses it still serves.
        Ask(SetParameters, Output, 0, 0, 1000, (uint)Math.Round(frameRate * 1000));
        // Without this, v4l2loopback 0.12 takes no second producer until it is reloaded. Version 0.14 refuses it, and needs none.
        Ask(StreamOn, Output);
        return true;
    }

    /// <summary>Asks v4l2loopback for its event that counts the readers, beginning with the present count. Version 0.12 has none.</summary>
    public bool TrySubscribeToReaders()
    {
        const uint ReaderCountEvent = 0x10E00001, SendInitial = 1;
        return Ask(Subscribe, ReaderCountEvent, 0, SendInitial) is not null;
    }

    /// <summary>The count in the latest of the events that have come since the last call, if any has.</summary>
    public uint? LatestReaderCount()
    {
        uint? count = null;
        while (Ask(TakeEvent) is { } words)
            count = words[2];
        return count;
    }

    /// <summary>Hands over one whole picture. The result is the system's error number, or zero.</summary>
    public int Write(ReadOnlySpan<byte> picture) => Write(_handle, picture, picture.Length) < 0 ? Marshal.GetLastPInvokeError() : 0;

    public void Dispose() => _handle.Dispose();

    private static IEnumerable<(uint Width, uint Height)> Sizes(uint[] entry) =>
        entry[2] == Discrete ? [(entry[3], entry[4])] : [(entry[3], entry[6]), (entry[4], entry[7])];

    private static IEnumerable<double> Rates(uint[] entry) =>
        from at in entry[4] == Discrete ? (int[])[5] : [5, 7]
        where entry[at] > 0
        select (double)entry[at + 1] / entry[at];

    private static string Text(ReadOnlySpan<uint> words) => Encoding.UTF8.GetString(MemoryMarshal.AsBytes(words)).Split('\0')[0].Trim();

    [LibraryImport("libc", EntryPoint = "open", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);

    [LibraryImport("libc", EntryPoint = "fcntl")]
    private static partial int Fcntl(int descriptor, int command, int argument);

    [LibraryImport("libc", EntryPoint = "ioctl", SetLastError = true)]
    private static partial int Control(SafeFileHandle device, nuint request, Span<uint> words);

    [LibraryImport("libc", EntryPoint = "write", SetLastError = true)]
    private static partial nint Write(SafeFileHandle device, ReadOnlySpan<byte> bytes, nint count);

    // The count is bounded because some drivers ignore the index and never say "no more".
    private IEnumerable<uint[]> Enumerate(uint request, params uint[] key) =>
        Enumerable.Range(0, 256).Select(index => Ask(request, [(uint)index, .. key])).TakeWhile(entry => entry is not null)!;

    /// <summary>Sends a structure that begins with the given words, and returns it as the driver filled it; null on failure.</summary>
    private uint[]? Ask(uint request, params ReadOnlySpan<uint> leadingWords)
    {
        uint structureBytes = (request >> 16) & 0x3FFF;
        uint[] words = new uint[structureBytes / sizeof(uint)];
        leadingWords.CopyTo(words);
        while (Control(_handle, request, words) < 0)
        {
            if (Marshal.GetLastPInvokeError() != Interrupted)
                return null;
        }

        return words;
    }
}
