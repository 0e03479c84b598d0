namespace LiveRestore.Media.Ffmpeg;

/// <summary>Reads every packet of a file's picture without decoding it, which is as quick as the disk.</summary>
internal static class PacketScan
{
    /// <summary>What is wrong with the container, as part of a sentence; null if it is whole.</summary>
    public static string? FindDamage(SourceFile source, CancellationToken stop)
    {
        var log = new FfmpegLog();
        string[] whole = (source with { Start = TimeSpan.Zero, Length = null }).InputOptions;
        using ChildProcess child = FfmpegInstallation.Require("Checking a file")
            .Start([.. whole, "-map", $"0:{source.Video.Index}", "-c", "copy", "-f", "null", "-"], log);
        using (stop.Register(child.Kill))
            child.WaitForExit();
        stop.ThrowIfCancellationRequested();
        return log.Damage ?? (log.SawCorruptPacket ? "a packet is incomplete" : null);
    }
}
