using System;
using System.IO;
using ConsensusNode.Core.Network;
using ConsensusNode.Core.Storage;

namespace ConsensusNode.Firmware.Adapters;

/// <summary>Files in the root of the internal drive.</summary>
internal sealed class FlashFiles : IFileStore
{
    private const string Root = "I:\\";

    // The largest that the core stores, with room for its header.
    private const int MaxBytes = SettingsCodec.MaxBytes + 64;

    public byte[] Read(string name)
    {
        try
        {
            if (!File.Exists(Root + name))
            {
                return null;
            }

            using FileStream file = File.OpenRead(Root + name);
            if (file.Length > MaxBytes)
            {
                return null;
            }

            byte[] content = new byte[(int)file.Length];
            for (int done = 0, count; done < content.Length; done += count)
            {
                count = file.Read(content, done, content.Length - done);
                if (count <= 0)
                {
                    return null;
                }
            }

            return content;
        }
        catch (OutOfMemoryException)
        {
            // The file is there, so the board must not carry on as if it were not.
            throw;
        }
        catch
        {
            return null;
        }
    }

    public bool Write(string name, byte[] content)
    {
        try
        {
            File.WriteAllBytes(Root + name, content);
            return true;
        }
        catch
        {
            return false;
        }
    }
}
