package render

import (
	"encoding/csv"
	"io"
	"slices"

	"github.com/selfishlab/selfishlab/experiments/result"
	"github.com/selfishlab/selfishlab/internal/safe"
)

// CSV writes a table, with its numbers at full precision.
func CSV(w io.Writer, t result.Table) error {
	out := csv.NewWriter(w)
	fields := make([]string, len(t.Columns))
	for at, column := range t.Columns {
		fields[at] = safe.Spreadsheet(column.Name)
	}
	out.Write(fields) // errors are kept for Error
	for _, row := range t.Rows {
		for at, cell := range row {
			fields[at] = cell.String()
			if _, number := cell.Number(); !number {
				fields[at] = safe.Spreadsheet(fields[at])
			}
		}
		out.Write(fields)
	}
	out.Flush()
	return out.Error()
}

// Stack returns several tables as one, for a single CSV. Its first column,
// "table", says where each row is from, and a row is empty in the columns that
// its table lacks. A lone table is returned as it is.
func Stack(tables []result.Table) result.Table {
	if len(tables) == 1 {
		return tables[0]
	}
	all := result.NewTable("all", "", result.Key("table", "table"))
	index := func(c result.Column) int {
		return slices.IndexFunc(all.Columns, func(other result.Column) bool { return other.Name == c.Name })
	}
	for _, t := range tables {
		for _, column := range t.Columns {
			if index(column) < 0 {
				all.Columns = append(all.Columns, column)
			}
		}
	}
	for _, t := range tables {
		for _, row := range t.Rows {
			cells := make([]result.Cell, len(all.Columns))
			cells[0] = result.Text(t.Name)
			for at, column := range t.Columns {
				cells[index(column)] = row[at]
			}
			all.Add(cells...)
		}
	}
	return all
}
