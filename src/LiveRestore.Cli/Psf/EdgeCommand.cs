using System.CommandLine;
using LiveRestore.Filters;

namespace LiveRestore.Cli.Psf;

/// <summary><c>psf edge</c>.</summary>
internal sealed class EdgeCommand() : PsfCommand(
    "edge",
    "From a straight edge between two even areas, if the blur is round",
    "Stills or videos of the same edge; their frames are averaged")
{
    protected override MeasuredKernel Measure(ParseResult result, string[] inputs) => Read(result, inputs).FromEdge();
}
