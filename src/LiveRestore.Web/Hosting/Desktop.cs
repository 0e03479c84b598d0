using System.ComponentModel;
using System.Diagnostics;

namespace LiveRestore.Web.Hosting;

/// <summary>The user's own programs.</summary>
internal static class Desktop
{
    /// <exception cref="LiveRestoreException">The folder has gone, or there is no file manager.</exception>
    public static void ShowFolderOf(string file)
    {
        string folder = Path.GetDirectoryName(file)!;
        if (!Directory.Exists(folder) || !TryOpen(folder))
            throw new LiveRestoreException($"The folder '{folder}' cannot be shown.");
    }

    /// <summary>Shows an address in the browser, or a folder in the file manager. False if there is no such program.</summary>
    public static bool TryOpen(string target)
    {
        try
        {
            Process.Start(new ProcessStartInfo(target) { UseShellExecute = true })?.Dispose();
            return true;
        }
        catch (Win32Exception)
        {
            return false;
        }
    }
}
