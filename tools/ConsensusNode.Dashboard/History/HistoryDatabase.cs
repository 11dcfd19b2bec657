using ConsensusNode.Common;
using Microsoft.Data.Sqlite;

namespace ConsensusNode.Dashboard.History;

/// <summary>An open history file: its format, its one connection, and the lock that keeps a second monitor out.</summary>
internal sealed class HistoryDatabase : IDisposable
{
    public const int Version = 2;

    /// <summary>The mesh's figures are summed by the second, and by this many seconds for the longer view.</summary>
    public const int CoarseSeconds = 60;

    /// <summary>How long the by-the-second figures are kept.</summary>
    public const int FineKeptSeconds = 86_400;

    // "CNSH": tells a history file from somebody's other database.
    private const int ApplicationId = 0x434E5348;

    // Step n takes a file from version n to the next, so a new file takes them all. Times are Unix seconds. A sample holds until
    // the next one of its series, and nulls mean no value. The channel of a series or a summary is the key of a track.
    private static readonly string[] Migrations =
    [
        """
        CREATE TABLE settings (mesh TEXT NOT NULL, retention_seconds INTEGER NOT NULL);
        CREATE TABLE series (id INTEGER PRIMARY KEY, channel TEXT NOT NULL, node TEXT NOT NULL, UNIQUE (channel, node));
        CREATE TABLE samples (
            series INTEGER NOT NULL, time INTEGER NOT NULL, reading REAL, estimate REAL, events INTEGER NOT NULL,
            PRIMARY KEY (series, time)) WITHOUT ROWID;
        CREATE TABLE summaries (
            seconds INTEGER NOT NULL, time INTEGER NOT NULL, channel TEXT NOT NULL,
            average_sum REAL NOT NULL, average_count INTEGER NOT NULL, reading_sum REAL NOT NULL, reading_count INTEGER NOT NULL,
            disagreement REAL NOT NULL, events INTEGER NOT NULL,
            PRIMARY KEY (seconds, time, channel)) WITHOUT ROWID;
        CREATE TABLE log (id INTEGER PRIMARY KEY, time INTEGER NOT NULL, tone INTEGER NOT NULL, text TEXT NOT NULL);
        """,
        """
        CREATE TABLE tracks (key TEXT PRIMARY KEY, channel TEXT NOT NULL, unit TEXT, latest INTEGER NOT NULL);
        INSERT INTO tracks SELECT channel, channel, NULL, 1 FROM series UNION SELECT channel, channel, NULL, 1 FROM summaries;
        """,
    ];

    private static readonly TimeSpan DefaultRetention = TimeSpan.FromDays(31);
    private static readonly TimeSpan PassingRetention = TimeSpan.FromDays(1);

    private readonly Dictionary<string, SqliteCommand> _commands = [];
    private readonly SqliteConnection _connection;
    private readonly FileStream? _claim;

    private HistoryDatabase(string? path)
    {
        _claim = path is null ? null : Claim(path);

        // With no name, SQLite makes a temporary file that goes with the process, even a killed one.
        var address = new SqliteConnectionStringBuilder { DataSource = path ?? "", Pooling = false, DefaultTimeout = 2 };
        _connection = new SqliteConnection(address.ToString());
    }

    /// <summary>Hold this around every use of the connection.</summary>
    public Lock Gate { get; } = new();

    public TimeSpan Retention { get; private set; }

    /// <param name="path">Null for a history that ends with the process.</param>
    /// <param name="retention">Null keeps the file's own, so that forgetting a flag cannot delete a year.</param>
    public static HistoryDatabase Open(string? path, string mesh, TimeSpan? retention)
    {
        var database = new HistoryDatabase(path is null ? null : Path.GetFullPath(path));
        try
        {
            database.Prepare(path, mesh, retention);
            return database;
        }
        catch (Exception error) when (error is SqliteException or BadInputException)
        {
            database.Dispose();
            throw error as BadInputException
                ?? new BadInputException(
                    $"Cannot keep history in {path}: {error.Message} Name another file with --history.", error);
        }
    }

    /// <summary>Runs statements whose parameters are $1, $2 and so on.</summary>
    public void Execute(string sql, params ReadOnlySpan<object?> values) => Command(sql, values).ExecuteNonQuery();

    /// <summary>The first column of the first row, where that is a number.</summary>
    public long? Number(string sql, params ReadOnlySpan<object?> values) => Command(sql, values).ExecuteScalar() as long?;

    public List<T> Rows<T>(string sql, Func<SqliteDataReader, T> read, params ReadOnlySpan<object?> values)
    {
        List<T> rows = [];
        using SqliteDataReader reader = Command(sql, values).ExecuteReader();
        while (reader.Read())
        {
            rows.Add(read(reader));
        }

        return rows;
    }

    /// <summary>Does all of the work or none of it.</summary>
    public void Transact(Action work)
    {
        lock (Gate)
        {
            Execute("BEGIN IMMEDIATE");
            try
            {
                work();
                Execute("COMMIT");
            }
            finally
            {
                // Some failures end the transaction by themselves.
                if (SQLitePCL.raw.sqlite3_get_autocommit(_connection.Handle) == 0)
                {
                    Execute("ROLLBACK");
                }
            }
        }
    }

    public void Dispose()
    {
        foreach (SqliteCommand command in _commands.Values)
        {
            command.Dispose();
        }

        _connection.Dispose();
        _claim?.Dispose();
    }

    // SQLite's own exclusive lock would also keep out the user's queries and backups.
    private static FileStream Claim(string path)
    {
        try
        {
            return new FileStream(
                path + "-lock", FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, 1, FileOptions.DeleteOnClose);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            const string Cure = "Name another file with --history, or add --no-history.";
            throw error is IOException && File.Exists(path + "-lock")
                ? new JobFailedException($"Another monitor is keeping its history in {path}. {Cure}", error)
                : new BadInputException(
                    $"Cannot keep history in {path}: its folder is missing or cannot be written. {Cure}", error);
        }
    }

    private void Prepare(string? path, string mesh, TimeSpan? retention)
    {
        _connection.Open();
        if (Number("SELECT count(*) FROM sqlite_schema") == 0)
        {
            Transact(() =>
            {
                Execute($"{Migrations[0]} PRAGMA application_id = {ApplicationId}; PRAGMA user_version = 1");
                Execute(
                    "INSERT INTO settings VALUES ($1, $2)", mesh,
                    (long)(path is null ? PassingRetention : DefaultRetention).TotalSeconds);
            });
        }

        long? version = Number("PRAGMA user_version");
        string? problem =
            Number("PRAGMA application_id") != ApplicationId ? "is a database, but not a history file"
            : version > Version ? $"is in version {version} of the history format, and this tool reads up to version {Version}"
            : Number("SELECT count(*) FROM settings WHERE mesh = $1", mesh) == 0
                ? $"holds the history of another mesh than {mesh}"
            : null;
        if (problem is not null)
        {
            throw new BadInputException($"{path} {problem}. It is untouched; name another file with --history.");
        }

        for (long step = version ?? Version; step < Version; step++)
        {
            Transact(() => Execute($"{Migrations[step]} PRAGMA user_version = {step + 1}"));
        }

        // Each second's commit survives a kill, and a power cut can lose the last moments but not damage the file.
        Execute("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA journal_size_limit = 8000000");
        Execute("UPDATE settings SET retention_seconds = coalesce($1, retention_seconds)", (long?)retention?.TotalSeconds);
        Retention = TimeSpan.FromSeconds(Number("SELECT retention_seconds FROM settings")!.Value);
    }

    private SqliteCommand Command(string sql, ReadOnlySpan<object?> values)
    {
        if (!_commands.TryGetValue(sql, out SqliteCommand? command))
        {
            _commands[sql] = command = new SqliteCommand(sql, _connection);
            for (int i = 1; i <= values.Length; i++)
            {
                command.Parameters.AddWithValue($"${i}", null);
            }
        }

        for (int i = 0; i < values.Length; i++)
        {
            command.Parameters[i].Value = values[i] ?? DBNull.Value;
        }

        return command;
    }
}
