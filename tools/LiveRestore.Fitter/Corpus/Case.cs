using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Weights;

namespace LiveRestore.Fitter.Corpus;

/// <summary>A damaged clip of 8-bit frames, with its clean original.</summary>
/// <param name="Kind">What a report groups it under.</param>
/// <param name="Clean">The original.</param>
/// <param name="Damaged">What a stage is given.</param>
internal sealed record Case(string Kind, Frame[] Clean, Frame[] Damaged)
{
    /// <summary>Added to every mean squared error, so that a frame that is already perfect does not outweigh all the others.</summary>
    public const double InvisibleError = 0.3;

    /// <summary>Reads a case from a file, or makes it and keeps it there.</summary>
    public static Case Cached(string path, Func<Case> make)
    {
        if (File.Exists(path))
            return Read(path);
        Case made = make();
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        string partial = $"{path}.{Guid.NewGuid():N}";
        made.Write(partial);
        File.Move(partial, path, overwrite: true);
        return made;
    }

    /// <summary>Every sample of some frames, as FFmpeg's rawvideo has them.</summary>
    public static byte[] Pack(IEnumerable<Frame> frames)
    {
        using var bytes = new MemoryStream();
        foreach (Frame frame in frames)
        {
            for (int i = 0; i < frame.Format.PlaneCount; i++)
            {
                for (int y = 0; y < frame[i].Height; y++)
                    bytes.Write(frame[i].Row<byte>(y));
            }
        }

        return bytes.ToArray();
    }

    public static Frame[] Unpack(Stream bytes, FrameFormat format, int count) => [.. Enumerable.Range(0, count).Select(_ =>
    {
        Frame frame = new FramePool().Rent(format);
        for (int i = 0; i < format.PlaneCount; i++)
        {
            for (int y = 0; y < frame[i].Height; y++)
                bytes.ReadExactly(frame[i].Row<byte>(y));
        }

        return frame;
    })];

    public static double MeanSquaredError(Frame a, Frame b)
    {
        (long sum, long count) = (0, 0);
        for (int i = 0; i < a.Format.PlaneCount; i++)
        {
            for (int y = 0; y < a[i].Height; y++, count += a[i].Width)
            {
                ReadOnlySpan<byte> first = a[i].Row<byte>(y), second = b[i].Row<byte>(y);
                for (int x = 0; x < first.Length; x++)
                    sum += (first[x] - second[x]) * (first[x] - second[x]);
            }
        }

        return (double)sum / count;
    }

    /// <summary>The mean PSNR of some results, one for each frame. It disposes them.</summary>
    public double Score(IEnumerable<Frame> results) => results.Zip(Clean, (result, clean) =>
    {
        using (result)
            return 10 * Math.Log10(255 * 255 / (MeanSquaredError(result, clean) + InvisibleError));
    }).Average();

    /// <summary>The mean PSNR after a stage, run as on a file.</summary>
    public double Score(Stage stage, WeightTable weights)
    {
        using var host = new FilterHost(1) { Weights = weights, MayLookAhead = true };
        return Score(new StageRunner(stage, host).Process(Damaged));
    }

    public double ScoreUntouched() => Score(Damaged.Select(frame => frame.Lease()));

    private static Case Read(string path)
    {
        using var file = new BinaryReader(new MemoryStream(File.ReadAllBytes(path)));
        (string kind, int count) = (file.ReadString(), file.ReadInt32());
        var format = new FrameFormat(file.ReadInt32(), file.ReadInt32(), (ColorModel)file.ReadInt32())
        {
            ChromaShiftX = file.ReadInt32(),
            ChromaShiftY = file.ReadInt32(),
            FullRange = file.ReadBoolean(),
        };
        return new Case(kind, Unpack(file.BaseStream, format, count), Unpack(file.BaseStream, format, count));
    }

    private void Write(string path)
    {
        using var file = new BinaryWriter(File.Create(path));
        FrameFormat format = Clean[0].Format;
        file.Write(Kind);
        foreach (int number in (int[])[Clean.Length, format.Width, format.Height, (int)format.Model, format.ChromaShiftX,
            format.ChromaShiftY])
            file.Write(number);
        file.Write(format.FullRange);
        file.Write(Pack([.. Clean, .. Damaged]));
    }
}
