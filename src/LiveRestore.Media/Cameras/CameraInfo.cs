namespace LiveRestore.Media.Cameras;

/// <summary>A camera as the system lists it.</summary>
public sealed class CameraInfo
{
    internal CameraInfo(int index, string name, string? path = null) => (Index, Name, Path) = (index, name, path);

    /// <summary>Its number, by which it can be opened; N in /dev/videoN.</summary>
    public int Index { get; }

    /// <summary>What its driver calls it. This is outside text.</summary>
    public string Name { get; }

    /// <summary>Its device file, where the system has such things.</summary>
    public string? Path { get; }

    /// <summary>Empty where the system does not tell.</summary>
    public IReadOnlyList<CameraMode> Modes { get; internal init; } = [];

    /// <summary>The modes in the usual pixel formats, without a capture card's dozens of exotic ones; all if it has no other.</summary>
    public IReadOnlyList<CameraMode> UsualModes => CameraMode.Usable(Modes);

    /// <summary>Whether this user may not open it.</summary>
    public bool Forbidden { get; internal init; }

    /// <summary>Whether it shows what another program writes to it.</summary>
    public bool Virtual { get; internal init; }

    /// <summary>One of the cameras is virtual, and the system does not tell under which number.</summary>
    internal bool MayBeVirtual { get; init; }

    /// <summary>Its name and its device or number.</summary>
    public override string ToString() => $"{Name} ({Path ?? $"camera {Index}"})";
}
