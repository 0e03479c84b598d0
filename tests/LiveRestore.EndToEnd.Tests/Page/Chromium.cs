using Microsoft.Playwright;

namespace LiveRestore.EndToEnd.Tests.Page;

/// <summary>The system's Chromium, or Edge on Windows and Chrome on macOS, without a window. If it is missing, the tests fail.</summary>
public sealed class Chromium : IAsyncLifetime
{
    private const float PatienceMs = 45_000;

    private IPlaywright _playwright;
    private IBrowser _browser;

    public async Task InitializeAsync()
    {
        string program = Environment.GetEnvironmentVariable("PATH").Split(Path.PathSeparator)
            .Select(folder => Path.Join(folder, "chromium")).FirstOrDefault(File.Exists);
        Assert.True(program is not null || !OperatingSystem.IsLinux(), "chromium is not on the PATH. scripts/test installs it.");
        Assertions.SetDefaultExpectTimeout(PatienceMs);
        _playwright = await Playwright.CreateAsync();
        _browser = await _playwright.Chromium.LaunchAsync(
            program is null ? new() { Channel = OperatingSystem.IsWindows() ? "msedge" : "chrome" } : new() { ExecutablePath = program });
    }

    public async Task<IPage> NewPageAsync()
    {
        IPage page = await _browser.NewPageAsync(new()
        {
            ViewportSize = new() { Width = 1100, Height = 720 },
            ColorScheme = ColorScheme.Dark,
            Permissions = ["clipboard-read", "clipboard-write"],
        });
        page.SetDefaultTimeout(PatienceMs);
        return page;
    }

    public async Task DisposeAsync()
    {
        if (_browser is not null)
            await _browser.DisposeAsync();
        _playwright?.Dispose();
    }
}
