namespace ConsensusNode.Provisioning.HomeAssistant;

/// <summary>
/// The Jinja templates that Home Assistant renders on the nodes' messages. An entity takes "None" as unknown, and keeps its
/// state when a template gives nothing. <c>value_json</c> is undefined for an empty message, such as a removed node's.
/// </summary>
internal static class Templates
{
    public const string Availability = "{{ 'online' if value_json is defined and value_json.online else 'offline' }}";

    /// <summary>
    /// On any of a node's topics. Retained messages come in no set order, so a state message must not clear the will that
    /// followed it: the entity's attributes hold the last status.
    /// </summary>
    public const string Problem =
        "{% if value_json is defined %}{% set m = value_json %}"
        + "{% if m.get('online') is false %}ON{% elif 'head' in m %}"
        + "{% set s = this.attributes if this is defined else {} %}"
        + "{% set ended = s.get('online') is false and s.get('boot') == m.head[0] and s.get('session') >= m.head[1] %}"
        + "{{ 'ON' if ended or m.get('fault') or m.get('aside') or " + IsAlone + " else 'OFF' }}"
        + "{% endif %}{% endif %}";

    // A node that is too old to say whether it is settled gives its own reading as soon as it has no link.
    private const string IsAlone = "(m.get('alone') or ('settled' not in m and m.links and not m.live))";
    private const string IsSettled = "m.get('settled', true)";

    public static string Reading(string channel) =>
        $"{{{{ value_json['reading'].get('{channel}') if value_json is defined else None }}}}";

    /// <summary>Unknown unless the estimate is current.</summary>
    public static string Estimate(string channel) =>
        "{% if value_json is defined %}{% set m = value_json %}"
        + $"{{{{ m.estimate.get('{channel}') if {IsSettled} and not {IsAlone} else None }}}}"
        + "{% else %}None{% endif %}";

    /// <summary>
    /// On every node's state: the latest current estimate. A node that has none leaves the entity as it is. Its messages keep
    /// the entity from expiring, though, so one that has given up makes it unknown once no other has moved it for a while.
    /// </summary>
    public static string Average(string channel, int staleSeconds) =>
        $"{{% if value_json is defined %}}{{% set m = value_json %}}{{% set x = m.estimate.get('{channel}') %}}"
        + $"{{% if {IsSettled} and not {IsAlone} and x is not none %}}{{{{ x }}}}"
        + $"{{% elif ({IsSettled} or {IsAlone}) and this is defined"
        + $" and (now() - this.last_changed).total_seconds() > {staleSeconds} %}}None"
        + "{% endif %}{% endif %}";

    public static string Output(string name) =>
        $"{{% set on = value_json.get('outputs', {{}}).get('{name}') if value_json is defined else None %}}"
        + "{{ None if on is none else 'ON' if on else 'OFF' }}";
}
