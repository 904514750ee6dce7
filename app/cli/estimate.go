package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"ramify/internal/atomicfile"
	"ramify/projects"
	"ramify/projects/sheet"
)

func (c console) estimateCommand() *cobra.Command {
	var output, unit string
	var step float64
	command := &cobra.Command{
		Use:   "estimate LOG.csv -o OUT.ramify",
		Short: "Estimate a discrete Markov chain from a log of observed states",
		Args:  cobra.ExactArgs(1),
		Long: "Estimate a discrete Markov chain from a log with a row for each observation:\n" +
			"one column of states, or columns headed state and time.",
		RunE: func(command *cobra.Command, args []string) error {
			if err := checkEnding(output, "ramify", "json"); err != nil {
				return err
			}
			p := projects.New()
			p.TimeUnit = unit
			if output == "" || !(step >= 0) || p.CheckUnits() != nil {
				return misuse("give -o the name of the project to write, --step a time above 0, and --unit one of s, " +
					"min, h, d and yr")
			}
			data, err := projects.ReadFile(args[0])
			if err != nil {
				return err
			}
			if headed := sheet.LogUnit(data); headed != "" && !command.Flags().Changed("unit") {
				p.TimeUnit = headed
			} else if headed != "" && headed != unit {
				fmt.Fprintf(c.log, "%s: warning: the heading gives its times another unit, "+
					"so they are converted to %s\n", args[0], unit)
			}
			_, notes, err := sheet.EstimateChain(p, args[0], data, step)
			c.warn(args[0], notes)
			if err == nil {
				data, err = p.Encode()
			}
			if err != nil {
				return err
			}
			return atomicfile.Write(output, data)
		},
	}
	flags := command.Flags()
	flags.StringVarP(&output, "output", "o", "", "the project `FILE` to write")
	flags.StringVar(&unit, "unit", "s", "the `UNIT` of the project and of --step; also that of the log's times, "+
		"unless their heading has one")
	flags.Float64Var(&step, "step", 0, "the `TIME` between observations; by default the usual one in the log, or 1")
	return command
}
