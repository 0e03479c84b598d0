using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Simd;
using LiveRestore.Tests.Support;
using static System.FormattableString;

namespace LiveRestore.Tests.Filters;

/// <summary>
/// Pins each stage's frames, so that a changed result is a diff that someone reads. Processors and maths libraries round differently,
/// so on a machine whose arithmetic is not the recorded one, only each frame's mean and roughness are compared.
/// </summary>
public sealed class ChecksumTests
{
    private const int Frames = 12;
    private const double OtherArithmeticTolerance = 0.1;

    private static readonly string Folder = Path.GetFullPath(Path.Join(Path.GetDirectoryName(ThisFile()), "..", "..", "Checksums"));

    public static TheoryData<string> Stages => WornClip.StageNames;

    [Theory]
    [MemberData(nameof(Stages))]
    public void AStagesFramesAreTheRecordedOnes(string name)
    {
        (Stage stage, Frame[] clip) = WornClip.For(name);
        using var host = new FilterHost(1) { VectorWidth = VectorWidth.Bits128, MayLookAhead = true };
        using var runner = new StageRunner(stage, host);
        string[] heading = [$"# {stage}", $"# arithmetic {Arithmetic()}", "# size checksum mean roughness"];
        string[] lines = [.. heading, .. runner.Process(clip.Take(Frames)).Select(Describe)];
        string path = Path.Join(Folder, $"{name}.txt");
        if (Environment.GetEnvironmentVariable("UPDATE_CHECKSUMS") == "1")
            File.WriteAllText(path, string.Join('\n', lines) + '\n');

        string[] recorded = File.Exists(path) ? File.ReadAllLines(path) : [];
        bool isSame = recorded is [_, var arithmetic, ..] && arithmetic != lines[1]
            ? recorded.Length == lines.Length
                && recorded.Zip(lines).Skip(heading.Length).All(pair => IsNear(pair.First.Split(' '), pair.Second.Split(' ')))
            : recorded.SequenceEqual(lines);
        Assert.True(isSame, $"The frames of {name} have changed. If that is meant, run scripts/update-checksums and read the diff.");
    }

    private static bool IsNear(string[] a, string[] b) => a[0] == b[0] && a.Zip(b).Skip(2).All(pair => Math.Abs(
        double.Parse(pair.First, CultureInfo.InvariantCulture) - double.Parse(pair.Second, CultureInfo.InvariantCulture))
        <= OtherArithmeticTolerance);

    private static string Describe(Frame frame)
    {
        int[] samples = [.. frame.Samples()];
        double roughness = samples.Zip(samples.Skip(1), (a, b) => Math.Abs(a - b)).Average();
        return Invariant($"{frame.Format.Width}x{frame.Format.Height} {Hash<int>(samples)} {samples.Average():0.000} {roughness:0.000}");
    }

    // The operations whose last bits differ from one machine to another.
    private static string Arithmetic() => Hash<double>([.. Enumerable.Range(1, 500).Select(i => i * 0.0137f).SelectMany(x => new[]
    {
        Lanes128.ReciprocalEstimate(Lanes128.All(x)).Sum(), Lanes128.MultiplyAdd(Lanes128.All(x), Lanes128.All(x), Lanes128.All(-1f)).Sum(),
        MathF.Exp(x), MathF.Log(x), MathF.Pow(x, 1.5f), Math.Sin(x), Math.Cos(x), Math.Tanh(x), Math.Exp(x), Math.Log(x),
        System.Numerics.Vector<float>.Count,
    })]);

    private static string Hash<T>(ReadOnlySpan<T> values) where T : unmanaged =>
        Convert.ToHexStringLower(SHA256.HashData(MemoryMarshal.AsBytes(values)), 0, 8);

    private static string ThisFile([CallerFilePath] string path = "") => path;
}
