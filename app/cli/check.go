package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"ramify/app/analysis"
	"ramify/projects/sources"
)

func (c console) checkCommand() *cobra.Command {
	var review bool
	command := &cobra.Command{
		Use:   "check FILE...",
		Short: "List a project's problems",
		Args:  cobra.MinimumNArgs(1),
		Long: "List a project's problems on standard error, and solve the analyses that have\n" +
			"recorded results to see whether they still reproduce them.\n\n" +
			"The exit status is 1 if there is an error; warnings alone leave it 0.",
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
				faults := 0
				warnings := len(opened.Notes)
				problems := analysis.Check(opened.Project)
				misses, err := analysis.Verify(c.withProgress(source), opened.Project)
				problems = append(problems, misses...)
				if err != nil {
					return err
				}
				if review {
					problems = append(problems, opened.Project.Review()...)
				}
				for _, problem := range problems {
					if problem.Warning {
						warnings++
						c.complain(source+": warning: ", problem)
					} else {
						faults++
						failure = errReported
						c.complain(source+": ", problem)
					}
				}
				fmt.Fprintf(c.out, "%s: %s, %s\n", source, count(faults, "error"), count(warnings, "warning"))
				if n := len(opened.Project.Recorded); n > 0 {
					fmt.Fprintf(c.out, "%s: %d of %s reproduced\n", source, n-len(misses), count(n, "recorded result"))
				}
			}
			return failure
		},
	}
	command.Flags().BoolVar(&review, "review", false, "also list numbers that have no source, "+
		"parameters that have no use, undeveloped events, and comments")
	return command
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
