package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"ramify/app/analysis"
	"ramify/projects/examples"
)

func (c console) checkCommand() *cobra.Command {
	return &cobra.Command{
		Use: "check FILE...", Short: "List a project's problems", Args: cobra.MinimumNArgs(1),
		Long:    "List a project's problems on standard error, without solving anything.\n\nThe exit status is 1 if there is an error; warnings alone leave it 0.",
		Example: "  ramify check example:pumps",
		RunE: func(_ *cobra.Command, sources []string) (failure error) {
			for _, source := range sources {
				p, _, err := examples.Open(source)
				if err != nil {
					c.complain("", err)
					failure = errReported
					continue
				}
				faults, warnings := 0, 0
				for _, problem := range analysis.Check(p) {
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
