using ConsensusNode.Recordings.Cells;
using ConsensusNode.Recordings.Layout;
using ConsensusNode.Recordings.Tables;

namespace ConsensusNode.Recordings.Times;

/// <summary>Settles which part of a date such as 01/02/24 is the day, by reading the whole file in each order.</summary>
internal static class DateOrders
{
    /// <summary>The times in the one order that suits the file. They hold NaN if none does.</summary>
    public static double[] Choose(Column column, Func<DateOrder, double[]> read)
    {
        (long line, string text) = column.Table.At(0, [column.Index]);
        if (CalendarText.YearDigits(text) is not int yearDigits)
        {
            return read(DateOrder.DayFirst);
        }

        bool isDotted = text.AsSpan(0, 3).Contains('.');
        DateOrder[] orders = yearDigits == 2 ? Enum.GetValues<DateOrder>() : [DateOrder.DayFirst, DateOrder.MonthFirst];
        Reading[] all = [.. orders.Select(order => new Reading(order, read(order)))];
        Reading[] valid = [.. all.Where(reading => reading.Failures == 0)];
        if (valid.Length == 0)
        {
            return all.MinBy(reading => reading.Failures)!.Times;
        }

        // An order that few people use is a rival only if it brings the rows closer together.
        bool IsUsual(DateOrder order) => order == DateOrder.DayFirst || (order == DateOrder.MonthFirst && !isDotted);
        double usualSpan = valid.Where(r => IsUsual(r.Order)).Select(r => r.SpanMs).DefaultIfEmpty(double.MaxValue).Min();
        Reading[] rivals = [.. valid.Where(reading => IsUsual(reading.Order) || reading.SpanMs < usualSpan)];
        if (rivals.All(rivals[0].KeepsStepWith))
        {
            return rivals[0].Times;
        }

        // Rows that run on through midnight show the order: read another way, they jump a month or a year each night.
        double longestStepMs = isDotted ? CalendarText.DayMs / 2 : CalendarText.DayMs;
        if (rivals.Where(reading => reading.RunsOn(longestStepMs)).ToArray() is [var only])
        {
            column.Table.Notes.Add($"Dates were read with the {only.FirstPart} first, since only then do the days follow on.");
            return only.Times;
        }

        return isDotted && yearDigits == 4 ? rivals[0].Times : throw column.Table.Error(
            line,
            $"{Table.Quote(text)} could have the {string.Join(" or the ", rivals.Select(reading => reading.FirstPart))} first. "
            + $"Give --date-order {string.Join(" or ", rivals.Select(reading => reading.Flag))}.");
    }

    private sealed record Reading(DateOrder Order, double[] Times)
    {
        public int Failures { get; } = Times.Count(double.IsNaN);

        public double SpanMs => Times.Max() - Times.Min();

        public string FirstPart => Order switch { DateOrder.DayFirst => "day", DateOrder.MonthFirst => "month", _ => "year" };

        public string Flag => Order switch { DateOrder.DayFirst => "dmy", DateOrder.MonthFirst => "mdy", _ => "ymd" };

        public bool KeepsStepWith(Reading other) =>
            Times.Zip(other.Times).All(pair => Math.Abs(pair.First - Times[0] - (pair.Second - other.Times[0])) < 1);

        public bool RunsOn(double longestStepMs)
        {
            double[] sorted = [.. Times.Order()];
            return sorted.Zip(sorted.Skip(1)).All(pair => pair.Second - pair.First < longestStepMs);
        }
    }
}
