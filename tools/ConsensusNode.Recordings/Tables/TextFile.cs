using System.Globalization;
using System.Text;
using System.Text.Unicode;
using ConsensusNode.Common;

namespace ConsensusNode.Recordings.Tables;

/// <summary>Loads a file as UTF-8, whatever it was saved as.</summary>
internal static class TextFile
{
    private const int MaxBytes = 1 << 30;
    private const int SniffBytes = 1024;
    private const int BlockBytes = 1 << 16;

    // UTF-32's mark begins with UTF-16's, so it comes first.
    private static readonly Encoding[] Marked = [Encoding.UTF8, Encoding.UTF32, Encoding.Unicode, Encoding.BigEndianUnicode];

    public static ReadOnlyMemory<byte> Load(string path, string? encodingName, List<string> notes)
    {
        (byte[] bytes, int start, Encoding encoding) = Read(path, encodingName is null ? null : Named(encodingName));
        ReadOnlyMemory<byte> text = encoding.CodePage == Encoding.UTF8.CodePage
            ? bytes.AsMemory(start)
            : Encoding.Convert(encoding, Encoding.UTF8, bytes, start, bytes.Length - start);
        if (Utf8.IsValid(text.Span))
        {
            return text;
        }

        // Digits are the same in every code page, so a wrong guess can only misspell a name.
        notes.Add("The file is not UTF-8, so it was read as windows-1252. If names look wrong, give --encoding.");
        return Encoding.Convert(Named("windows-1252"), Encoding.UTF8, bytes, start, bytes.Length - start);
    }

    /// <summary>The bytes, where the text starts in them, and its encoding. The file is checked before it is loaded.</summary>
    private static (byte[] Bytes, int Start, Encoding Encoding) Read(string path, Encoding? named)
    {
        try
        {
            using Stream file = Open(path);
            byte[] head = new byte[SniffBytes];
            head = head[..file.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
            Encoding? marked = Marked.FirstOrDefault(candidate => head.AsSpan().StartsWith(candidate.Preamble));
            int start = marked?.Preamble.Length ?? 0;
            Encoding encoding = marked ?? named ?? UnmarkedUtf16(head) ?? Encoding.UTF8;
            RefuseOtherFormats(path, encoding.CodePage == Encoding.UTF8.CodePage
                ? head.AsSpan(start)
                : Encoding.Convert(encoding, Encoding.UTF8, head, start, head.Length - start));

            file.Position = start;
            using var text = new StreamReader(file, encoding, detectEncodingFromByteOrderMarks: false, BlockBytes);
            new RowLimits(path).Check(text);

            byte[] bytes = new byte[file.Position];
            file.Position = 0;
            file.ReadExactly(bytes);
            return (bytes, start, encoding);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new BadInputException($"{path} cannot be read: {error.Message}", error);
        }
    }

    /// <summary>A pipe is copied, since it can be read only once.</summary>
    private static Stream Open(string path)
    {
        if (!File.Exists(path))
        {
            throw new BadInputException(
                Directory.Exists(path) ? $"{path} is a folder, not a CSV file." : $"{path}: there is no such file.");
        }

        RequireFit(path, new FileInfo(path).Length);
        FileStream file = File.OpenRead(path);
        if (file.CanSeek)
        {
            return file;
        }

        using (file)
        {
            var copy = new MemoryStream();
            byte[] block = new byte[BlockBytes];
            while (file.Read(block) is > 0 and int count)
            {
                RequireFit(path, copy.Length + count);
                copy.Write(block, 0, count);
            }

            copy.Position = 0;
            return copy;
        }
    }

    private static void RequireFit(string path, long bytes)
    {
        if (bytes > MaxBytes)
        {
            throw new BadInputException($"{path} is over 1 GB. Export a shorter period.");
        }
    }

    private static Encoding Named(string name)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            return int.TryParse(name, CultureInfo.InvariantCulture, out int page) ? Encoding.GetEncoding(page)
                : Encoding.GetEncoding(name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new BadInputException($"--encoding '{name}' is not known. Try utf-8, windows-1251, gbk or shift_jis.", error);
        }
    }

    /// <summary>A table is mostly digits, and in UTF-16 each of those has a zero byte on the same side.</summary>
    private static Encoding? UnmarkedUtf16(byte[] bytes)
    {
        int pairs = Math.Min(bytes.Length, SniffBytes) / 2;
        bool MostlyZero(int side) => Enumerable.Range(0, pairs).Count(i => bytes[(2 * i) + side] == 0) > pairs / 2;
        return MostlyZero(1) ? Encoding.Unicode : MostlyZero(0) ? Encoding.BigEndianUnicode : null;
    }

    private static void RefuseOtherFormats(string path, ReadOnlySpan<byte> text)
    {
        ReadOnlySpan<byte> head = text[..Math.Min(text.Length, SniffBytes)].TrimStart(" \t\r\n"u8);
        string? kind = head switch
        {
            [0x50, 0x4B, 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..] => "a workbook or an archive",
            [0x1F, 0x8B, ..] => "compressed",
            [(byte)'{', ..] or [(byte)'[', (byte)'{' or (byte)'[' or (byte)'\r' or (byte)'\n', ..] => "JSON",
            [(byte)'<', (byte)'?' or (byte)'!' or (byte)'h', ..] => "a web page or XML",
            _ => head.Count((byte)0) + head.Count((byte)1) + head.Count((byte)2) > 4 ? "not text" : null,
        };
        if (kind is not null)
        {
            throw new BadInputException($"{path} is {kind}. A recording is a plain CSV file: save or export it as one.");
        }
    }
}
