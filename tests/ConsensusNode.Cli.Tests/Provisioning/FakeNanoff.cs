using ConsensusNode.Provisioning.Flashing;

namespace ConsensusNode.Cli.Tests.Provisioning;

/// <summary>A script in nanoff's place. It records what it is given, and answers in the words of the real one.</summary>
internal sealed class FakeNanoff
{
    private readonly TempFolder _folder;

    /// <param name="flag">The flag of the one step that goes wrong.</param>
    /// <param name="mishap">Shell commands for that step.</param>
    public FakeNanoff(TempFolder folder, string flag = "--none", string mishap = "")
    {
        _folder = folder;
        PlugIn("ESP32-C3", "ESP32_C3");
        string assemblies =
            string.Concat(RuntimeNeeds.Checksums.Select(native => $"  {native.Key} v100.0.0.1, checksum {native.Value}\n"));
        Path = folder.Write("nanoff", $"""
            #!{Repository.Program("sh")}
            here=$(dirname "$0")
            . "$here/board"
            echo "$*" >> "$here/calls"
            case " $* " in *" --checkpsram "*) target=$psram_target ;; esac
            case " $* " in
              *" {flag} "*) {mishap} ;;
              *" --identifyfirmware "*) echo "Reading details from chip...OK

            Connected to:
            $chip ($chip (QFN32) (revision v0.4))
            MAC $mac

            Target '$target' best matches the device characteristics." ;;
              *" --devicedetails "*) echo "HAL build info: nanoCLR running @ $(echo $chip | tr - _) built with ESP-IDF v5.5.4
              CLR Version: 1.17.0.1
            Native Assemblies:
            {assemblies}" ;;
              *" --networkdeployment "*) echo "No operation was performed with the options supplied."; cp "$2" "$here" ;;
              *" --filedeployment "*) cp "$(dirname "$2")"/* "$here" ;;
            esac
            """);
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(Path, UnixFileMode.UserRead | UnixFileMode.UserExecute);
        }
    }

    public string Path { get; }

    /// <summary>The arguments of each run so far.</summary>
    public string[] Calls => File.Exists(_folder.PathOf("calls")) ? File.ReadAllLines(_folder.PathOf("calls")) : [];

    /// <param name="psramTarget">What nanoff chooses once it has looked for PSRAM.</param>
    public void PlugIn(string chip, string target, string? psramTarget = null, string mac = "24:6F:28:00:00:01") =>
        _folder.Write("board", $"chip={chip} target={target} psram_target={psramTarget ?? target} mac={mac}\n");

    public byte[] Received(string name) => File.ReadAllBytes(_folder.PathOf(name));
}
