using LiveRestore.Filters.Denoising;
using LiveRestore.Media.Live;

internal static class CameraToRecorder
{
    public static async Task Run(string name, string output)
    {
        using var camera = LiveSource.Open(name);
        using var session = new LiveSession(camera, [new DenoiseStage()]) { Duration = TimeSpan.FromSeconds(10) };
        session.Recorder.Start(output);
        session.Start();
        await session.Completion;
        session.Finish();
        Console.WriteLine($"Median latency: {session.Chain.Log.Summarize().LatencyMs.P50:0.0} ms");
    }
}
