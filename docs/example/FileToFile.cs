using LiveRestore.Filters.Denoising;
using LiveRestore.Media;

internal static class FileToFile
{
    public static async Task Run(string input, string output)
    {
        var job = new FileJob(input, output) { Stages = [new DenoiseStage { Strength = 1.2 }] };
        FileJobResult result = await job.RunAsync(progress => Console.Error.Write($"\r{progress.Fraction:P0}"));
        Console.WriteLine(result.Message);
    }
}
