using System.Buffers.Binary;
using System.Text;
using LiveRestore.Media.Ffmpeg.Headers;
using LiveRestore.Media.Platform;

namespace LiveRestore.Media.Ffmpeg.Writing;

/// <summary>
/// Adds named tags to an MP4 or QuickTime file where phones put them, in moov/meta. FFmpeg can write them only instead of the standard
/// ones, and to a place where little else looks.
/// </summary>
internal static class QuickTimeMetadata
{
    private const int Header = 8, Utf8Text = 1;

    /// <summary>For a file that ends with its index. The index moves to the front, so that it plays while it loads.</summary>
    public static void Add(string path, IReadOnlyList<(string Key, string Value)> tags)
    {
        using FileStream file = OutputFile.OpenStream(path);
        if (FileSpan.Of(file).Boxes().ToArray() is not [("ftyp", _, _), (_, var front, _), .., ("moov", var back, _)])
            return;
        byte[] former = new byte[file.Length - back - Header];
        RandomAccess.Read(file.SafeFileHandle, former, back + Header);
        byte[] index = Box("moov", former, Meta(tags));

        // Offsets of 32 bits may have no room for the move.
        if (back < uint.MaxValue && back + index.Length >= uint.MaxValue)
        {
            RandomAccess.Write(file.SafeFileHandle, index, back);
            return;
        }

        MoveOffsets(index, index.Length);
        byte[] buffer = new byte[1 << 20];
        for (long end = back; end > front; end -= buffer.Length)
        {
            Span<byte> part = buffer.AsSpan(0, (int)Math.Min(buffer.Length, end - front));
            file.Position = end - part.Length;
            file.ReadExactly(part);
            RandomAccess.Write(file.SafeFileHandle, part, end - part.Length + index.Length);
        }

        RandomAccess.Write(file.SafeFileHandle, index, front);
    }

    private static void MoveOffsets(Span<byte> boxes, int distance)
    {
        while (boxes.Length >= Header)
        {
            Span<byte> body = boxes[Header..BinaryPrimitives.ReadInt32BigEndian(boxes)];
            string name = Encoding.Latin1.GetString(boxes[4..Header]);
            if (name is "moov" or "trak" or "mdia" or "minf" or "stbl")
                MoveOffsets(body, distance);
            for (int at = Header; name == "stco" && at < body.Length; at += sizeof(uint))
                BinaryPrimitives.WriteUInt32BigEndian(body[at..], BinaryPrimitives.ReadUInt32BigEndian(body[at..]) + (uint)distance);
            for (int at = Header; name == "co64" && at < body.Length; at += sizeof(long))
                BinaryPrimitives.WriteInt64BigEndian(body[at..], BinaryPrimitives.ReadInt64BigEndian(body[at..]) + distance);
            boxes = boxes[(Header + body.Length)..];
        }
    }

    // A list of keys, and a list of values that are named by their keys' numbers.
    private static byte[] Meta(IReadOnlyList<(string Key, string Value)> tags) => Box(
        "meta",
        Box("hdlr", new byte[8], [.. "mdta"u8], new byte[14]),
        Box("keys", [Number(0), Number(tags.Count), .. tags.Select(tag => Box("mdta", Encoding.UTF8.GetBytes(tag.Key)))]),
        Box("ilst", [.. tags.Select((tag, i) => Box(Number(i + 1), Text(tag.Value)))]));

    private static byte[] Text(string value) => Box("data", Number(Utf8Text), Number(0), Encoding.UTF8.GetBytes(value));

    private static byte[] Box(string name, params byte[][] parts) => Box(Encoding.Latin1.GetBytes(name), parts);

    private static byte[] Box(byte[] name, params byte[][] parts) =>
        [.. Number(Header + parts.Sum(part => part.Length)), .. name, .. parts.SelectMany(part => part)];

    private static byte[] Number(int value) => [(byte)(value >> 24), (byte)(value >> 16), (byte)(value >> 8), (byte)value];
}
