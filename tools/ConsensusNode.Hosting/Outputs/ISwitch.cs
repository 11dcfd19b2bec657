namespace ConsensusNode.Hosting.Outputs;

/// <summary>Where one output's level goes.</summary>
internal interface ISwitch
{
    /// <summary>Must not wait. The same level may be given again and again.</summary>
    /// <returns>Null if all is well, as far as is known yet; otherwise a few words on what is not.</returns>
    string? Set(bool high);

    /// <summary>Completes once the last level has been delivered, or given up.</summary>
    Task CloseAsync();
}
