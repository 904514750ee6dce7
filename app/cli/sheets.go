package cli

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"ramify/app/analysis"
	"ramify/app/report"
	"ramify/projects"
	"ramify/projects/sheet"
	"ramify/widgets/table"
)

// sheetFlags names the flags whose value is a sheet to read.
var sheetFlags = []string{"parameters", "events"}

// readSheets applies --parameters and then --events.
func (q *request) readSheets(c console, p *projects.Project) error {
	events := sheet.EventImport{Roles: map[string]string{}}
	for _, assignment := range q.roles {
		at := strings.LastIndex(assignment, "=")
		if at < 0 || q.events == "" {
			return misuse("--column %s is not of the form HEADING=KIND, or there is no --events", assignment)
		}
		events.Roles[strings.TrimSpace(assignment[:at])] = strings.TrimSpace(assignment[at+1:])
	}
	if err := q.readSheet(c, p, "parameters", q.sheet, sheet.ImportParameters); err != nil {
		return err
	}
	return q.readSheet(c, p, "events", q.events, events.Read)
}

func (q *request) readSheet(
	c console, p *projects.Project, what, path string, read func(*projects.Project, string, []byte) ([]string, error),
) error {
	if path == "" {
		return nil
	}
	data, err := projects.ReadFile(path)
	if err != nil {
		return err
	}
	before := p.Clone()
	notes, err := read(p, path, data)
	c.warn(path, notes)
	if err != nil {
		return err
	}
	if err := p.UnitsKept(before); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	name := filepath.Base(path)
	q.origin.Files = append(q.origin.Files, report.File{Name: name, Data: data})
	q.origin.Notes = append(q.origin.Notes, "the "+what+" in "+name+" replace the file's own")
	return nil
}

func (c console) parametersCommand() *cobra.Command {
	command := c.sheetCommand("parameters", analysis.ParameterTable)
	command.Example = "  ramify parameters example:etcs -o rates.xlsx\n" +
		"  ramify solve example:etcs --parameters rates.xlsx"
	return command
}

func (c console) eventsCommand() *cobra.Command {
	command := c.sheetCommand("events", analysis.EventTable)
	command.Example = "  ramify events example:pumps -o events.xlsx\n  ramify solve example:pumps --events events.xlsx"
	return command
}

func (c console) sheetCommand(what string, tabulate func(*projects.Project) *table.Table) *cobra.Command {
	var q request
	var out destination
	command := &cobra.Command{
		Use:   what + " FILE -o OUT",
		Short: "Write the table of " + what + ", as CSV or XLSX",
		Args:  cobra.MinimumNArgs(1),
		Long: fmt.Sprintf("Write the table of %s, as CSV or XLSX. --%[1]s reads such a table in any\n"+
			"command: with diff it previews the changes, and with convert it keeps them.", what),
		RunE: func(_ *cobra.Command, args []string) error {
			p, err := q.open(c, args...)
			if err != nil {
				return err
			}
			return out.write(tabulate(p).Export)
		},
	}
	q.addSet(command)
	out.addOutput(command, "csv", "xlsx")
	return command
}
