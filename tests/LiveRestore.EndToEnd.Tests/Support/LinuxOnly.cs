namespace LiveRestore.EndToEnd.Tests.Support;

/// <summary>A test that other systems skip, saying what it needs.</summary>
internal sealed class LinuxFactAttribute : FactAttribute
{
    public LinuxFactAttribute(string needs) => (Needs, Skip) = (needs, LinuxOnly.Reason(needs));

    public string Needs { get; }
}

/// <inheritdoc cref="LinuxFactAttribute"/>
internal sealed class LinuxTheoryAttribute : TheoryAttribute
{
    public LinuxTheoryAttribute(string needs) => (Needs, Skip) = (needs, LinuxOnly.Reason(needs));

    public string Needs { get; }
}

internal static class LinuxOnly
{
    public static string Reason(string needs) => OperatingSystem.IsLinux() ? null : $"It needs {needs}, as on Linux.";
}
