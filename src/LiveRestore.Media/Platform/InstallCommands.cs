namespace LiveRestore.Media.Platform;

/// <summary>How this system's own package manager installs what is missing.</summary>
internal static class InstallCommands
{
    private const string Release = "/etc/os-release";

    public static string ForFfmpeg() =>
        OperatingSystem.IsWindows() ? "winget install Gyan.FFmpeg"
        : OperatingSystem.IsMacOS() ? "brew install ffmpeg"
        : ForFfmpegOnLinux(File.Exists(Release) ? File.ReadLines(Release) : []);

    /// <param name="release">The lines of os-release, whose ID names the distribution and ID_LIKE those that it derives from.</param>
    public static string ForFfmpegOnLinux(IEnumerable<string> release) => release
        .Where(line => line.StartsWith("ID=", StringComparison.Ordinal) || line.StartsWith("ID_LIKE=", StringComparison.Ordinal))
        .SelectMany(line => line.Split('=', '"', '\'', ' '))
        .Select(name => name switch
        {
            "debian" or "ubuntu" => "sudo apt-get install ffmpeg",
            "fedora" or "rhel" => "sudo dnf install ffmpeg (from RPM Fusion)",
            "arch" => "sudo pacman -S ffmpeg",
            "suse" or "opensuse" => "sudo zypper install ffmpeg",
            "alpine" => "sudo apk add ffmpeg",
            _ => null,
        })
        .FirstOrDefault(command => command is not null) ?? "the ffmpeg package of your distribution";
}
