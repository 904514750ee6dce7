package cli

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/goccy/go-json"
	"github.com/spf13/cobra"

	"ramify/app/analysis"
	"ramify/app/internal/versions"
	"ramify/app/report"
	"ramify/projects"
)

type difference struct {
	Changes []projects.Change   `json:"changes"`
	Results []analysis.Movement `json:"results"`
}

func (c console) diffCommand() *cobra.Command {
	var q request
	var format string
	var out destination
	var unsolved, exitCode bool
	command := &cobra.Command{
		Use:   "diff OLD NEW",
		Short: "Show what changed in meaning, and how each result moved",
		Args:  cobra.RangeArgs(1, 2),
		Long: `Show what changed in meaning between two projects, and how each result moved.
Positions, the order of elements and the spelling of numbers do not count.
--set, --scenario and --parameters apply to NEW, which may then be left out.`,
		Example: "  ramify diff example:pumps --set mttr=2\n  git difftool -y -x 'ramify diff' HEAD~ -- '*.ramify'",
		RunE: func(_ *cobra.Command, args []string) error {
			if format != "text" && format != "json" {
				return misuse("there is no format %q; use text or json", format)
			}
			if len(args) == 1 && q.sets == nil && q.scenario+q.sheet+q.events == "" {
				return misuse("give the old file and the new one")
			}
			var both [2]*projects.Project
			var before request
			for i, own := range []*request{&before, &q} {
				// Git gives the null device for a file that one side lacks.
				var err error
				if name := args[min(i, len(args)-1)]; name == os.DevNull || name == "/dev/null" {
					both[i] = projects.New()
				} else {
					both[i], err = own.open(c, name)
					if err != nil {
						return err
					}
				}
			}
			aligned, changes := versions.Compare(both[0], both[1])
			d := difference{append([]projects.Change{}, changes...), []analysis.Movement{}}
			matters := slices.ContainsFunc(d.Changes, func(c projects.Change) bool {
				return c.What != projects.Reworded
			})
			if matters && !unsolved && out.output == "" {
				old, _ := analysis.RunAll(c.withProgress("old"), aligned)
				next, err := analysis.RunAll(c.withProgress("new"), both[1])
				if err != nil {
					return err
				}
				d.Results = append(d.Results, analysis.Movements(old, next)...)
			}
			var err error
			if out.output == "" {
				err = d.write(c, format)
			} else {
				err = c.writeChangeRecord(&out, both, before.origin, q.origin)
			}
			if err != nil || !matters || !exitCode {
				return err
			}
			return errReported
		},
	}
	q.addSet(command)
	command.Flags().StringVar(&format, "format", "text", "text or json")
	command.Flags().BoolVar(&unsolved, "no-results", false, "list the changes without solving")
	command.Flags().BoolVar(&exitCode, "exit-code", false, "exit with 1 if anything changed in meaning")
	command.Flags().StringVarP(&out.output, "output", "o", "", "write a change record to `FILE`: .pdf, .docx, .html")
	command.MarkFlagsMutuallyExclusive("output", "format")
	command.MarkFlagsMutuallyExclusive("output", "no-results")
	return command
}

func (c console) writeChangeRecord(out *destination, both [2]*projects.Project, before, after report.Origin) error {
	record, err := report.WriteChanges(c.withProgress("changes"), both[0], both[1], before, after)
	if err != nil {
		return err
	}
	return out.write(record.Export)
}

func (d difference) write(c console, format string) error {
	if format == "json" {
		return json.NewEncoder(c.out).EncodeWithOption(d, json.DisableHTMLEscape())
	}
	var text strings.Builder
	entry := func(title string, details []string) {
		fmt.Fprintln(&text, strings.Join(append([]string{title}, details...), "\n    "))
	}
	for _, change := range d.Changes {
		entry(change.Title(), versions.Details(change))
	}
	if len(d.Changes) == 0 {
		entry("Nothing changed in meaning.", nil)
	} else if len(d.Results) > 0 {
		entry("", nil)
	}
	for _, movement := range d.Results {
		entry("Result "+movement.Title(), movement.Details())
	}
	_, err := fmt.Fprint(c.out, text.String())
	return err
}
