using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace LiveRestore.Web.Hosting;

/// <summary>Serves the browser's files and some routes on 127.0.0.1, behind the guards, until it is disposed.</summary>
internal sealed class LoopbackServer : IDisposable
{
    private const int LargestRequestBytes = 64 * 1024;

    private readonly WebApplication _app;

    /// <summary>Port 0 takes any free one. With no secret, any program on this computer may connect.</summary>
    /// <exception cref="LiveRestoreException">The port cannot be had.</exception>
    public LoopbackServer(int port, Secret? secret, Action<Routes> map)
    {
        // The empty builder reads no settings file and no variable, so nothing can widen the address.
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.Listen(IPAddress.Loopback, port);
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxRequestBodySize = LargestRequestBytes;
        });
        builder.Services.AddRoutingCore().AddSingleton<IHostLifetime, NoSignals>();
        _app = builder.Build();
        _app.Use(new RequestGuard(secret).AdmitAsync).UseWebSockets().UseRouting();
        PageAssets.Map(_app);
        map(new Routes(_app));
        try
        {
            _app.Start();
        }
        catch (Exception failure) when (failure is IOException or SocketException)
        {
            ((IDisposable)_app).Dispose();
            throw new LiveRestoreException(
                $"Cannot serve on port {port}: {failure.GetBaseException().Message.TrimEnd('.')}. "
                + "Name another port, or 0 for any free one.", failure);
        }

        Origin = _app.Urls.Single();
        Address = $"{Origin}{secret?.Root}/";
    }

    /// <summary>Such as http://127.0.0.1:8750.</summary>
    public string Origin { get; }

    /// <summary>The page's address, which ends in a slash.</summary>
    public string Address { get; }

    public void Dispose()
    {
        // A stream never ends by itself, so there is nothing to wait for.
        _app.StopAsync(new CancellationToken(canceled: true)).GetAwaiter().GetResult();
        ((IDisposable)_app).Dispose();
    }

    /// <summary>Leaves Ctrl+C to the program, which has a recording to finish.</summary>
    private sealed class NoSignals : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
