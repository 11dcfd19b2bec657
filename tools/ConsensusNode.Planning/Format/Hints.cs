namespace ConsensusNode.Planning.Format;

/// <summary>Keys that people reach for and that no spelling check would put right.</summary>
internal static class Hints
{
    public static string? For(string key) => key switch
    {
        "calibration" or "calibrate" => "Calibrate with scale and offset, beside the sensor.",
        "tolerance" or "unit" or "range" =>
            "It belongs to a channel, indented under the channel's name in the mesh's 'channels'.",
        "invert" or "active_low" => "For a relay board that is on at a low level, write inverted: true on the output.",
        "hysteresis" => "Give an output both thresholds, as in on_above: 28, off_below: 27.",
        "neighbours" or "neighbors" => "List links at the top level, as in links: [[kitchen, hall]].",
        "user" or "username" => "Set CONSENSUS_MQTT_USER, or use a secrets file (see docs/hosted-nodes.md).",
        "host" or "port" => "A broker is one URL, as in mqtt://192.168.1.10:1883.",
        ['α' or 'β' or 'γ' or 'δ' or 'θ' or 'μ' or 'η', ..] => "Spell it out: alpha, beta, gamma, delta, theta, mu0 or eta0.",
        _ => null,
    };
}
