using LiveRestore.EndToEnd.Tests.Support;

namespace LiveRestore.EndToEnd.Tests.Live;

/// <summary>A real PulseAudio server that only the programs of one workspace know of. It has no device until a test adds one.</summary>
internal sealed class PulseServer : IDisposable
{
    private readonly Workspace _folder;
    private readonly RunningProgram _server;

    public PulseServer(Workspace folder)
    {
        _folder = folder;
        foreach (string variable in (string[])["XDG_RUNTIME_DIR", "XDG_CONFIG_HOME", "PULSE_RUNTIME_PATH", "PULSE_STATE_PATH"])
            folder.Environment[variable] = folder.Root;
        folder.Environment["PULSE_SERVER"] = $"unix:{folder["pulse.socket"]}";
        _server = folder.StartOther(
            "pulseaudio", "-n", "--exit-idle-time=-1", "--disable-shm",
            "-L", $"module-native-protocol-unix auth-anonymous=1 auth-cookie-enabled=0 socket={folder["pulse.socket"]}");
        _server.WaitUntil(() => Path.Exists(folder["pulse.socket"]), "PulseAudio to start");
    }

    /// <summary>How many programs are recording.</summary>
    public int Listeners => Control("list", "short", "source-outputs").Split('\n', StringSplitOptions.RemoveEmptyEntries).Length;

    /// <summary>Loads a module, and returns its number.</summary>
    public string Plug(string module) => Control(["load-module", .. module.Split(' ')]).Trim();

    public void Unplug(string number) => Control("unload-module", number);

    public void Dispose() => _server.Dispose();

    private string Control(params string[] arguments) => _folder.RunOther("pactl", arguments).Succeeds().Output;
}
