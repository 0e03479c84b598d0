using System.Diagnostics;

namespace LiveRestore.Fitter.Corpus;

/// <summary>Runs the programs that make a corpus.</summary>
internal static class Programs
{
    public static byte[] Ffmpeg(string[] arguments, byte[]? input = null) => Run("ffmpeg", ["-v", "error", "-y", .. arguments], input);

    /// <summary>Returns what the program wrote to its standard output.</summary>
    public static byte[] Run(string program, string[] arguments, byte[]? input = null, string folder = "")
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = folder,
        };
        using Process process = Process.Start(start) ?? throw new LiveRestoreException($"Cannot start {program}.");
        using var output = new MemoryStream();
        Task reading = process.StandardOutput.BaseStream.CopyToAsync(output);
        Task<string> errors = process.StandardError.ReadToEndAsync();
        using (Stream standardInput = process.StandardInput.BaseStream)
            standardInput.Write(input);
        reading.Wait();
        process.WaitForExit();
        return process.ExitCode == 0
            ? output.ToArray()
            : throw new LiveRestoreException($"{program} {string.Join(' ', arguments)} failed: {errors.Result.Trim()}");
    }
}
