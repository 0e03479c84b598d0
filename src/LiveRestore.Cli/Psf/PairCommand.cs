using System.CommandLine;
using LiveRestore.Filters;

namespace LiveRestore.Cli.Psf;

/// <summary><c>psf pair</c>.</summary>
internal sealed class PairCommand() : PsfCommand(
    "pair", "From a blurred picture and a sharp one of the same view", "The blurred picture, then the sharp one, lined up", Size)
{
    private const int LeastSize = 7, MostSize = 255;

    private static readonly Option<int?> Size = new("--size")
    {
        HelpName = "N",
        Description = "The side of the square in which the kernel is sought; by default 63, or a third of the picture",
    };

    protected override MeasuredKernel Measure(ParseResult result, string[] inputs)
    {
        if (inputs.Length != 2)
            throw new UsageException($"psf pair takes two pictures, not {inputs.Length}: the blurred one, then the sharp one.");
        int? size = result.GetValue(Size);
        if (size is < LeastSize or > MostSize)
            throw new UsageException($"--size must be from {LeastSize} to {MostSize} pixels, not {size}.");
        return Read(result, inputs[0]).FromPair(Read(result, inputs[1]), size);
    }
}
