package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"ramify/app/analysis"
	"ramify/projects/sources"
)

func (c console) checkCommand() *cobra.Command {
	return &cobra.Command{
		Use: "check FILE...", Short: "List a project's problems", Args: cobra.MinimumNArgs(1),
		Long:    "List a project's problems on standard error, without solving anything.\n\nThe exit status is 1 if there is an error; warnings alone leave it 0.",
		Example: "  ramify check example:pumps",
		RunE: func(_ *cobra.Command, names []string) (failure error) {
			for _, files := range sources.Group(names) {
				source := files[0]
				opened, err := sources.Open(source, files[1:]...)
				if err != nil {
					c.complain("", err)
					failure = errReported
					continue
				}
				c.warn(source, opened.Notes)
				faults, warnings := 0, len(opened.Notes)
				for _, problem := range analysis.Check(opened.Project) {
					if problem.Warning {
						warnings++
						c.complain(source+": warning: ", problem)
					} else {
						faults, failure = faults+1, errReported
						c.complain(source+": ", problem)
					}
				}
				fmt.Fprintf(c.out, "%s: %s, %s\n", source, count(faults, "error"), count(warnings, "warning"))
			}
			return failure
		},
	}
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
