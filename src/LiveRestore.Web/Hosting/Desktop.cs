using System.ComponentModel;
using System.Diagnostics;

namespace LiveRestore.Web.Hosting;

/// <summary>The user's own programs.</summary>
internal static class Desktop
{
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
