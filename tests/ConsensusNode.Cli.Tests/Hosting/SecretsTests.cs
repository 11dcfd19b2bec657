using ConsensusNode.Common;
using ConsensusNode.Hosting;

namespace ConsensusNode.Cli.Tests.Hosting;

public sealed class SecretsTests : IDisposable
{
    private const string VersionOne = """
        {"v": 1, "operator": {"user": "op", "password": "hunter2"}, "nodes": {"kitchen": {"user": "k", "password": "pk"}},
         "others": {"viewer": {"user": "v", "password": "pv"}}, "wifi": {"name": "home", "password": "pw"}}
        """;

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_version_one_file_beside_the_mesh_is_found_and_survives_saving()
    {
        string path = _folder.Write("house.secrets.json", VersionOne);
        Find().Save(path);

        Secrets secrets = Find();
        Assert.Equal(new Account("op", "hunter2"), secrets.Operator);
        Assert.Equal(new Account("k", "pk"), secrets.ForNode("kitchen"));
        Assert.Equal(new Account("v", "pv"), secrets.Others["viewer"]);
        Assert.Equal(new WifiNetwork("home", "pw"), secrets.Wifi);
        Assert.DoesNotContain("hunter2", secrets.ToString());
        Assert.True(
            OperatingSystem.IsWindows() || File.GetUnixFileMode(path) == (UnixFileMode.UserRead | UnixFileMode.UserWrite));
    }

    [Fact]
    public void The_key_for_direct_links_is_made_once_and_joins_what_the_file_held()
    {
        string path = _folder.Write("house.secrets.json", VersionOne);
        Assert.Null(Find().DirectKey);

        (byte[] key, bool isNew) = Secrets.GetOrCreateDirectKey(path);
        Assert.True(isNew);
        Assert.False(Secrets.GetOrCreateDirectKey(path).IsNew);
        Assert.Equal(key, Find().DirectKey);
        Assert.Equal(new Account("k", "pk"), Find().ForNode("kitchen"));
        Assert.NotEqual(key, Secrets.GetOrCreateDirectKey(_folder.PathOf("shed.secrets.json")).Key);
    }

    [Fact]
    public void A_file_that_others_can_read_draws_a_warning()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no file modes.");
        string mesh = _folder.PathOf("house.yaml"), path = _folder.PathOf("house.secrets.json");
        Assert.Null(Secrets.ExposureWarning(mesh));
        Secrets.None.Save(path);
        Assert.Null(Secrets.ExposureWarning(mesh));
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.OtherRead);
        }

        Assert.Contains("chmod 600", Secrets.ExposureWarning(mesh));
    }

    [Fact]
    public void Saving_adds_the_file_once_to_what_git_ignores()
    {
        string list = _folder.Write(".gitignore", "notes.txt");
        Secrets.None.Save(_folder.PathOf("house [2].secrets.json"));
        Secrets.None.Save(_folder.PathOf("house [2].secrets.json"));
        Assert.Equal(["notes.txt", @"/house \[2].secrets.json"], File.ReadAllLines(list));
    }

    [Fact]
    public void The_environment_replaces_the_operator_and_serves_nodes_only_where_none_has_an_account()
    {
        (string, string)[] variables = [(Secrets.UserVariable, "me"), (Secrets.PasswordVariable, "mine")];
        Assert.Null(Find().ForNode("hall"));
        Assert.Equal(new Account("me", "mine"), Find(variables).ForNode("hall"));

        _folder.Write("house.secrets.json", VersionOne);
        Assert.Equal(new Account("me", "mine"), Find(variables).Operator);
        Assert.Contains(
            "no account for the node 'hall'", Assert.Throws<BadInputException>(() => Find(variables).ForNode("hall")).Message);
    }

    [Fact]
    public void Half_an_environment_is_refused()
    {
        Assert.Throws<BadInputException>(() => Find((Secrets.PasswordVariable, "mine")));
        Assert.Throws<BadInputException>(() => Find((Secrets.FileVariable, _folder.PathOf("missing.json"))));
    }

    [Fact]
    public void A_password_in_a_code_page_is_refused_rather_than_garbled()
    {
        File.WriteAllText(
            _folder.PathOf("house.secrets.json"), VersionOne.Replace("hunter2", "jäger2"), System.Text.Encoding.Latin1);
        Assert.Contains("Save it as UTF-8", Assert.Throws<BadInputException>(() => Find()).Message);
    }

    [Theory]
    [InlineData("""{"v": 2, "vault": "hunter2"}""", "version 2")]
    [InlineData("{\n\"operator\": {\"user\": \"op\", \"password\": hunter2}}", "line 2")]
    [InlineData("""{"operater": {"user": "op", "password": "hunter2"}}""", "of the form")]
    [InlineData("""{"nodes": {"hall": {"password": "hunter2"}}}""", "'hall' needs")]
    [InlineData("""{"directKey": "hunter2"}""", "64 hexadecimal digits")]
    [InlineData("", "of the form")]
    public void A_bad_file_names_the_cause_and_never_the_password(string text, string cause)
    {
        _folder.Write("house.secrets.json", text);
        string report = Assert.Throws<BadInputException>(() => Find()).ToString();
        Assert.Contains(cause, report);
        Assert.DoesNotContain("hunter2", report);
    }

    private Secrets Find(params (string Name, string Value)[] variables) =>
        Secrets.Find(_folder.PathOf("house.yaml"), name => variables.FirstOrDefault(variable => variable.Name == name).Value);
}
