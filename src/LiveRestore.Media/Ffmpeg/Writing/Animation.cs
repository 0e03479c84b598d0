using System.Buffers.Binary;
using System.Globalization;
using LiveRestore.Media.Platform;

namespace LiveRestore.Media.Ffmpeg.Writing;

/// <summary>What FFmpeg does not carry over of an animation: how often it plays, and how long its last frame stays.</summary>
internal static class Animation
{
    private const int Extension = 0x21, Image = 0x2C, GraphicControl = 0xF9, ScreenFlags = 10, HeadBytes = 1 << 16;

    /// <summary>How often a GIF or an animated PNG plays; 0 is for ever. Null for any other file.</summary>
    public static int? Plays(SourceFile? source)
    {
        if (source?.Container["format_name"] is not ("gif" or "apng"))
            return null;
        byte[] head = new byte[HeadBytes];
        using (FileStream file = InputFile.Open(source.Path))
            file.ReadAtLeast(head.AsSpan(..^16), HeadBytes - 16, throwOnEndOfStream: false);
        if (head[0] != 'G')
            return head.AsSpan().IndexOf("acTL"u8) is >= 0 and var control
                ? BinaryPrimitives.ReadInt32BigEndian(head.AsSpan(control + 8))
                : 0;

        // A GIF counts the repeats, and without a count plays once.
        int at = head.AsSpan().IndexOf("NETSCAPE2.0"u8);
        return at < 0 ? 1 : BinaryPrimitives.ReadUInt16LittleEndian(head.AsSpan(at + 13)) is > 0 and var repeats ? repeats + 1 : 0;
    }

    public static string[] LoopOptions(SourceFile? source) => Plays(source) is > 0 and var plays
        ? ["-loop", (plays == 1 ? -1 : Math.Min(plays - 1, ushort.MaxValue)).ToString(CultureInfo.InvariantCulture)]
        : [];

    public static void SetLastDelay(string gif, TimeSpan length)
    {
        using var file = new BufferedStream(OutputFile.OpenStream(gif));
        file.Position = ScreenFlags;
        SkipPalette(file.ReadByte(), after: 2);
        long delay = 0;
        for (int block; (block = file.ReadByte()) is Extension or Image;)
        {
            if (block == Image)
            {
                file.Position += 8;
                SkipPalette(file.ReadByte(), after: 1);
            }
            else if (file.ReadByte() == GraphicControl)
            {
                delay = file.Position + 2;
            }

            for (int size; (size = file.ReadByte()) > 0;)
                file.Position += size;
        }

        if (delay == 0)
            return;
        int hundredths = (int)Math.Clamp(Math.Round(length.TotalSeconds * 100), 2, ushort.MaxValue);
        file.Position = delay;
        file.Write([(byte)hundredths, (byte)(hundredths >> 8)]);

        void SkipPalette(int flags, int after) => file.Position += after + (flags >= 0x80 ? 6 << (flags & 7) : 0);
    }
}
