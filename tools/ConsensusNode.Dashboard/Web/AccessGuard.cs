using System.Net;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;

namespace ConsensusNode.Dashboard.Web;

/// <summary>Decides who may see the mesh, and keeps other sites' pages from using a visitor's browser against it.</summary>
/// <param name="token">Null on loopback, where whoever can connect is already on this computer.</param>
/// <param name="hasControls">A page with controls may not be framed; one without may sit inside another dashboard.</param>
internal sealed class AccessGuard(string? token, bool hasControls)
{
    private const string SignInPath = "/sign-in";
    private static readonly TimeSpan CookieLife = TimeSpan.FromDays(365);

    private readonly string _policy =
        "default-src 'self'; base-uri 'none'; form-action 'self'" + (hasControls ? "; frame-ancestors 'none'" : "");

    public void Protect(WebApplication app) => app.Use(async (HttpContext context, RequestDelegate next) =>
    {
        IHeaderDictionary headers = context.Response.Headers;
        headers.ContentSecurityPolicy = _policy;
        headers.XContentTypeOptions = "nosniff";
        headers.CacheControl = "no-store";
        await (await AnswerInsteadAsync(context) is { } answer ? answer.ExecuteAsync(context) : next(context));
    });

    // A site can point its own name at 127.0.0.1, and would then be same-origin with the dashboard but for this.
    private static bool NamesLoopback(HostString host) =>
        host.Host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host.Host, out IPAddress? address) && IPAddress.IsLoopback(address));

    // Browsers send at least one of these headers with a POST. A program sends neither, and is no other site's tool.
    private static bool IsCrossSite(HttpRequest request) =>
        request.Headers.TryGetValue("Sec-Fetch-Site", out var site) ? site != "same-origin"
        : request.Headers.Origin.Count > 0 && request.Headers.Origin != $"http://{request.Host}";

    private static string Digest(string text) => Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(text)));

    private static bool Same(string? given, string expected) => CryptographicOperations.FixedTimeEquals(
        SHA256.HashData(Encoding.UTF8.GetBytes(given ?? "")), SHA256.HashData(Encoding.UTF8.GetBytes(expected)));

    // Cookies ignore ports, and one computer may serve several meshes.
    private static string CookieName(HttpContext context) => $"consensus-{context.Connection.LocalPort}";

    private async ValueTask<IResult?> AnswerInsteadAsync(HttpContext context)
    {
        HttpRequest request = context.Request;
        if (token is null && !NamesLoopback(request.Host))
        {
            return Answers.Error(
                StatusCodes.Status403Forbidden,
                "This dashboard answers only to localhost. "
                + $"To reach a monitor by another name, set {DashboardOptions.TokenVariable}.");
        }

        if (!HttpMethods.IsGet(request.Method) && !HttpMethods.IsHead(request.Method) && IsCrossSite(request))
        {
            return Answers.Error(StatusCodes.Status403Forbidden, "Requests from other sites are refused.");
        }

        if (token is not null && request.Path == SignInPath)
        {
            return HttpMethods.IsPost(request.Method) ? await SignInAsync(context, token) : Assets.Page("sign-in.html");
        }

        if (token is null || Assets.IsPublic(request.Path)
            || Same(request.Headers.Authorization, $"Bearer {token}")
            || Same(request.Cookies[CookieName(context)], Digest(token)))
        {
            return null;
        }

        context.Response.Headers.WWWAuthenticate = "Bearer";
        return request.Path == "/"
            ? Assets.Page("sign-in.html", StatusCodes.Status401Unauthorized)
            : Answers.Error(StatusCodes.Status401Unauthorized, "Send the dashboard's token as 'Authorization: Bearer TOKEN'.");
    }

    private static async Task<IResult> SignInAsync(HttpContext context, string token)
    {
        IFormCollection form;
        try
        {
            form = context.Request.HasFormContentType ? await context.Request.ReadFormAsync() : FormCollection.Empty;
        }
        catch (Exception error) when (error is InvalidDataException or IOException or NotSupportedException)
        {
            return Answers.Error(StatusCodes.Status400BadRequest, "That is not a sign-in form: send one short field, 'token'.");
        }

        if (!Same(form["token"].ToString().Trim(), token))
        {
            return Results.Redirect("sign-in#wrong");
        }

        // Lax lets a link from elsewhere open the page signed in; nothing that changes anything is a GET.
        var options = new CookieOptions { HttpOnly = true, SameSite = SameSiteMode.Lax, MaxAge = CookieLife };
        context.Response.Cookies.Append(CookieName(context), Digest(token), options);
        return Results.Redirect("./#");
    }
}
