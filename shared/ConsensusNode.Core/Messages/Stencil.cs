namespace ConsensusNode.Core.Messages;

/// <summary>The text that every message shares, with gaps for its values. Each stretch is written by one native copy.</summary>
internal sealed class Stencil
{
    /// <summary>Marks a gap. No message holds this character otherwise.</summary>
    public const string Gap = "\n";

    private const byte GapByte = (byte)'\n';

    private readonly ByteWriter _out;
    private readonly byte[] _text;

    // Where each stretch ends: at a gap, or at the end of the text.
    private readonly int[] _ends;
    private int _stretch;

    /// <summary>Takes what the writer holds as the text, and writes to the same writer from then on.</summary>
    public Stencil(ByteWriter writer)
    {
        _out = writer;
        _text = writer.Take();
        int gaps = 0;
        foreach (byte character in _text)
        {
            gaps += character == GapByte ? 1 : 0;
        }

        _ends = new int[gaps + 1];
        for (int i = _text.Length; gaps >= 0; i--)
        {
            if (i == _text.Length || _text[i] == GapByte)
            {
                _ends[gaps--] = i;
            }
        }
    }

    /// <summary>Starts a message, and writes it up to the first gap.</summary>
    public ByteWriter First()
    {
        _stretch = 0;
        return _out.Clear().Bytes(_text, 0, _ends[0]);
    }

    /// <summary>Writes up to the next gap, or to the end.</summary>
    public ByteWriter Next()
    {
        int start = _ends[_stretch] + 1;
        _stretch++;
        return _out.Bytes(_text, start, _ends[_stretch] - start);
    }
}
