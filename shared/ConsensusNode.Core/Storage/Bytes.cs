namespace ConsensusNode.Core.Storage;

internal static class Bytes
{
    /// <summary>Whether both exist and hold the same bytes.</summary>
    public static bool Same(byte[] a, byte[] b)
    {
        if (a == null || b == null || a.Length != b.Length)
        {
            return false;
        }

        int index = a.Length - 1;
        while (index >= 0 && a[index] == b[index])
        {
            index--;
        }

        return index < 0;
    }

    /// <summary>64-bit FNV-1a: enough to know the same bytes again without keeping them.</summary>
    public static long Digest(byte[] bytes)
    {
        const long OffsetBasis = -3_750_763_034_362_895_579;
        const long Prime = 1_099_511_628_211;
        long digest = OffsetBasis;
        for (int i = 0; i < bytes.Length; i++)
        {
            digest = (digest ^ bytes[i]) * Prime;
        }

        return digest;
    }
}
