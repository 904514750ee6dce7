package cli

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/goccy/go-json"
	"github.com/spf13/cobra"

	"ramify/app/analysis"
	"ramify/app/internal/study"
	"ramify/internal/atomicfile"
	"ramify/internal/lists"
	"ramify/internal/suggest"
	"ramify/internal/surface"
	"ramify/projects/sources"
	"ramify/widgets/table"
)

// sourced is a result with the file that it came from.
type sourced struct {
	File string `json:"file"`
	*analysis.Result
}

func (c console) solveCommand() *cobra.Command {
	var q request
	var format, only, file string
	command := &cobra.Command{
		Use: "solve FILE...", Short: "Run a project's analyses", Args: cobra.MinimumNArgs(1),
		Long: `Run a project's analyses and print the results.

Without --analysis all of them run; a project that has none gets the natural one
for each model. Several Open-PSA files make one model. Warnings go to standard error.`,
		Example: `  ramify solve example:etcs --analysis target
  ramify solve example:pumps --set "lambda=tri(1e-5, 2e-5, 8e-5)" --time 24
  ramify solve example:etcs --analysis target --table satisfaction --format csv`,
		RunE: func(_ *cobra.Command, names []string) (failure error) {
			if !slices.Contains([]string{"text", "json", "csv"}, format) {
				return misuse("there is no format %q; use text, json or csv", format)
			}
			if err := checkEnding(file, "txt", "json", "csv", "xlsx"); err != nil {
				return err
			}
			if ending := surface.Extension(file); slices.Contains([]string{"xlsx", "csv", "json"}, ending) {
				format = ending
			}
			// The first interrupt keeps the results so far, and a second ends the program at once.
			ctx, stop := signal.NotifyContext(c.ctx, os.Interrupt)
			defer stop()
			context.AfterFunc(ctx, stop)
			c := c
			c.ctx = ctx
			// Text is printed as it comes.
			printed := 0
			if format == "text" && file == "" && only == "" {
				q.onSolved = func(results []*analysis.Result) { printed = c.printText(results, printed) }
			}
			var all []sourced
			for _, files := range sources.Group(names) {
				results, err := q.solve(c, files...)
				if _, wrongCall := errors.AsType[usageError](err); wrongCall {
					return err
				}
				if err != nil && !errors.Is(err, errReported) {
					c.complain("", err)
				}
				if err != nil {
					failure = errReported
				}
				for _, r := range results {
					all = append(all, sourced{files[0], r})
				}
			}
			if len(all) == printed {
				return failure
			}
			if printed > 0 {
				c.printText(lists.Map(all[printed:], func(r sourced) *analysis.Result { return r.Result }), printed)
				return failure
			}
			output, err := render(all, format, only)
			if err == nil && file != "" {
				err = atomicfile.Write(file, output)
			} else if err == nil {
				_, err = c.out.Write(output)
			}
			if err != nil {
				return err
			}
			return failure
		},
	}
	q.addFlags(command)
	command.Flags().StringVar(&format, "format", "text", "text, json or csv")
	command.Flags().StringVarP(&file, "output", "o", "", "write to `FILE`; "+
		"the endings .xlsx, .csv and .json choose the format")
	command.Flags().StringVar(&only, "table", "", "print only the table `NAME`, in full")
	return command
}

// printText prints results after so many others, and returns the new count.
func (c console) printText(results []*analysis.Result, printed int) int {
	for i, r := range results {
		if printed+i > 0 {
			fmt.Fprintln(c.out)
		}
		fmt.Fprintf(c.out, "%s", asText(r, false))
	}
	return printed + len(results)
}

func render(all []sourced, format, only string) ([]byte, error) {
	if only != "" {
		var names []string
		all = slices.DeleteFunc(all, func(r sourced) bool {
			for _, t := range r.AllTables() {
				names = append(names, t.Name)
			}
			return r.AllTables().Named(only) == nil
		})
		if len(all) == 0 {
			return nil, fmt.Errorf("ramify: there is no table %q; %s", only, suggest.OneOf(only, names))
		}
		for _, r := range all {
			r.Tables = slices.DeleteFunc(r.Tables, func(t *table.Table) bool { return t.Name != only })
		}
	}
	switch {
	case format == "json":
		data, err := json.MarshalWithOption(map[string][]sourced{"results": all}, json.DisableHTMLEscape())
		return append(data, '\n'), err
	case format == "xlsx":
		return workbook(all, only)
	case format == "csv" && only != "" && len(all) == 1:
		return all[0].AllTables().Named(only).Delimited(','), nil
	case format == "csv":
		return longForm(all).Delimited(','), nil
	}
	var blocks [][]byte
	for _, r := range all {
		blocks = append(blocks, asText(r.Result, only != ""))
	}
	return bytes.Join(blocks, []byte("\n")), nil
}

// workbook has a sheet that says how each result was obtained, and one for each table.
func workbook(all []sourced, only string) ([]byte, error) {
	about := table.New("about", "analysis", "top", "answer", "method", "accuracy", "warnings")
	var sheets []*table.Table
	for _, r := range all {
		about.Add(table.Text(r.Analysis), table.Text(r.Top), table.Text(r.Summary), table.Text(r.Provenance()),
			table.Text(strings.Join(r.Accuracy, " ")), table.Text(strings.Join(r.Warnings, "; ")))
		for _, t := range r.AllTables() {
			if only == "" || t.Name == only {
				sheets = append(sheets, &table.Table{Name: r.Analysis + " " + t.Name, Columns: t.Columns, Rows: t.Rows})
			}
		}
	}
	return table.Workbook(append(sheets, about)...)
}

// longForm puts every cell of every result on a row of its own, so that tables
// of different shapes make one rectangular file.
func longForm(all []sourced) *table.Table {
	long := table.New("", "file", "analysis", "top", "table", "row", "column", "value")
	for _, r := range all {
		add := func(name string, row int, column string, value table.Cell) {
			long.Add(table.Text(r.File), table.Text(r.Analysis), table.Text(r.Top), table.Text(name),
				table.Number(float64(row+1)), table.Text(column), value)
		}
		add("about", 0, "method", table.Text(r.Method))
		add("about", 0, "exact", table.Text(fmt.Sprint(r.Exact)))
		for i, line := range r.Accuracy {
			add("about", i, "accuracy", table.Text(line))
		}
		for i, line := range r.Warnings {
			add("about", i, "warning", table.Text(line))
		}
		for _, v := range r.Values {
			add("values", 0, v.Name, table.Number(v.Number))
		}
		for _, t := range r.Tables {
			for i, row := range t.Rows {
				for k, cell := range row {
					add(t.Name, i, t.Columns[k], cell)
				}
			}
		}
	}
	return long
}

// Text output shows this many rows of a longer table.
const textRows = 16

func asText(r *analysis.Result, inFull bool) []byte {
	var out bytes.Buffer
	about := r.Kind
	if r.Model != "" {
		about += ", model " + r.Model
	}
	fmt.Fprintf(&out, "%s (%s)\n%s\n%s.\n", r.Analysis, about, r.Summary, r.Provenance())
	for _, line := range r.Accuracy {
		fmt.Fprintln(&out, line)
	}
	for _, t := range study.Show(r) {
		rows := t.Rows
		if len(rows) == 0 {
			continue
		}
		fmt.Fprintf(&out, "\n%s", t.Title)
		if len(rows) > textRows && !inFull {
			rows = t.Excerpt(textRows)
			if t.IsCurve() {
				rows = t.Excerpt(11)
			}
			fmt.Fprintf(&out, " (%d of %d rows; --table %s shows all)", len(rows), len(t.Rows), t.Name)
		}
		w := tabwriter.NewWriter(&out, 0, 0, 2, ' ', 0)
		fmt.Fprintf(w, "\n  %s\n", strings.Join(t.Columns, "\t"))
		for _, row := range rows {
			cells := make([]string, len(row))
			for i, cell := range row {
				cells[i] = cell.String()
			}
			fmt.Fprintf(w, "  %s\n", strings.Join(cells, "\t"))
		}
		w.Flush()
	}
	return out.Bytes()
}
