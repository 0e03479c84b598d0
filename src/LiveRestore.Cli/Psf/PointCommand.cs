using System.CommandLine;
using LiveRestore.Filters;

namespace LiveRestore.Cli.Psf;

/// <summary><c>psf point</c>.</summary>
internal sealed class PointCommand() : PsfCommand(
    "point",
    "From a picture of a point of light on an even ground",
    "Stills or videos of the same point; their frames are averaged",
    Center)
{
    private static readonly Option<string> Center = new("--center")
    {
        HelpName = "X,Y",
        Description = "The pixel where the point would be without the blur; by default the middle of its light",
    };

    protected override MeasuredKernel Measure(ParseResult result, string[] inputs)
    {
        (int, int)? center = Numbers(result, Center) is [int x, int y] ? (x, y) : null;
        BlurMeter picture = Read(result, inputs);
        MeasuredKernel kernel = picture.FromPoint(center);
        if (picture.IsOverexposed)
            Console.Error.WriteLine("The point looks overexposed, which flattens the kernel. A darker picture would measure it better.");
        return kernel;
    }
}
