using LiveRestore.Frames;

namespace LiveRestore.Media.Ffmpeg.Nut;

/// <summary>The one raw video stream of a NUT pipe.</summary>
internal sealed record NutHeader(int Width, int Height, Rational TimeBase, Rational? FrameRate);

/// <summary>Which fields a NUT frame header has.</summary>
[Flags]
internal enum NutFrameFields
{
    None = 0,
    KeyFrame = 1,
    Time = 8,
    StreamId = 16,
    SizeMultiple = 32,
    Checksum = 64,
    Reserved = 128,
    SideData = 256,
    ElidedHeader = 1024,
    MatchTime = 2048,
    CodedFields = 4096,
    Invalid = 8192,
}

/// <summary>The constants of NUT, the container in which raw frames cross a pipe together with their exact times.</summary>
internal static class NutSyntax
{
    public const ulong MainHeader = 0x4E4D7A561F5F04AD;
    public const ulong StreamHeader = 0x4E5311405BF2F9DB;
    public const ulong SyncPoint = 0x4E4BE4ADEECA4569;
    public const ulong Info = 0x4E49AB68B596BA78;

    /// <summary>Every packet's code starts with it, and no frame does.</summary>
    public const byte PacketMark = (byte)'N';

    /// <summary>A packet longer than this has a second checksum, after its length.</summary>
    public const int LongPacket = 4096;

    public const string FrameRateKey = "r_frame_rate";

    public static ReadOnlySpan<byte> Signature => "nut/multimedia container\0"u8;

    /// <summary>CRC-32 with the most significant bit first, from zero. It covers only headers, so it needs no table.</summary>
    public static uint Checksum(ReadOnlySpan<byte> bytes)
    {
        uint crc = 0;
        foreach (byte value in bytes)
        {
            crc ^= (uint)value << 24;
            for (int bit = 0; bit < 8; bit++)
                crc = (crc << 1) ^ ((crc >> 31) * 0x04C11DB7);
        }

        return crc;
    }
}
