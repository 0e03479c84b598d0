using System.Buffers.Binary;
using System.Text;

namespace LiveRestore.Media.Ffmpeg.Headers;

/// <summary>Counts an AVI's frames by its index, with the empty ones that hold the frame before, which FFmpeg passes over.</summary>
internal static class AviHeader
{
    private const int ChunkHeader = 8, FirstChunk = 12, EntrySize = 16, MostChunks = 64, LongestIndex = 1 << 26;

    /// <summary>Has no count for a file that is cut short, or is made of several RIFF chunks, as one of over a gigabyte is.</summary>
    public static ContainerHeader Read(FileSpan file, int stream)
    {
        FileSpan rest = SizeOf(file) + ChunkHeader == file.Length ? file.From(FirstChunk) : default;
        for (int count = 0; count < MostChunks && !rest.Read(0, 4).AsSpan().SequenceEqual("idx1"u8); count++)
            rest = rest.From(ChunkHeader + ((SizeOf(rest) + 1) & ~1L));
        if (!rest.Read(0, 4).AsSpan().SequenceEqual("idx1"u8) || SizeOf(rest) > Math.Min(LongestIndex, rest.Length))
            return new ContainerHeader();

        // An entry begins with its stream's number, and "db" or "dc" for a frame.
        byte[] name = Encoding.ASCII.GetBytes(FormattableString.Invariant($"{stream:00}d"));
        int frames = rest.Read(ChunkHeader, (int)SizeOf(rest)).Chunk(EntrySize).Count(entry => entry.AsSpan().StartsWith(name));
        return new ContainerHeader { IndexedFrames = frames > 0 ? frames : null };
    }

    private static long SizeOf(FileSpan chunk) => BinaryPrimitives.ReadUInt32LittleEndian(chunk.Read(4, 4));
}
