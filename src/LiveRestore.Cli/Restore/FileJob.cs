using LiveRestore.Cli.Chains;
using LiveRestore.Media;
using LiveRestore.Media.Files;
using LiveRestore.Media.Video;

namespace LiveRestore.Cli.Restore;

/// <summary>What the command line asks for every file.</summary>
internal sealed record RestoreRequest(ChainRequest Chain, VideoReaderOptions Reading, VideoWriterOptions Writing, bool SideBySide);

/// <summary>One input and where it goes.</summary>
internal sealed record FileJob(string Input, string Output)
{
    /// <summary>Standard input may be a file too.</summary>
    public string[] ProtectedFiles => [Input == Inputs.StandardStream ? "/dev/stdin" : Input];
}

/// <summary>How a file ended: an exit status, and a line that says what was written.</summary>
internal sealed record FileOutcome(int Status, string Message);
