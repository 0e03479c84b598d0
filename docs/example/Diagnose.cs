using LiveRestore.Media;
using LiveRestore.Presets;

internal static class Diagnose
{
    public static async Task Run(string input, string output)
    {
        Diagnosis? diagnosis = FootageSample.Diagnose(input, new VideoReaderOptions(), flat: null, CancellationToken.None);
        foreach (Finding finding in diagnosis?.Findings ?? [])
            Console.WriteLine($"{finding.Kind}: {finding.Summary}");
        await new FileJob(input, output) { Stages = diagnosis?.FullRemedy ?? [] }.RunAsync();
    }
}
