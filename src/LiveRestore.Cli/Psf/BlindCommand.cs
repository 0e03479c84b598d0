using System.CommandLine;
using LiveRestore.Filters;

namespace LiveRestore.Cli.Psf;

/// <summary><c>psf blind</c>.</summary>
internal sealed class BlindCommand() : PsfCommand(
    "blind", "From a shaken or blurred photograph alone", "The photograph, or a video whose first frame is used")
{
    // Each frame of a shaken camera has a blur of its own.
    protected override int MostFrames => 1;

    protected override MeasuredKernel Measure(ParseResult result, string[] inputs) => inputs.Length == 1
        ? Read(result, inputs).FromPhotograph()
        : throw new UsageException($"psf blind takes one picture, not {inputs.Length}: each has a blur of its own.");
}
