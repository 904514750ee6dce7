package cli

import (
	"github.com/spf13/cobra"

	"ramify/internal/atomicfile"
	"ramify/projects"
	"ramify/projects/sheet"
)

func (c console) estimateCommand() *cobra.Command {
	var output, unit string
	var step float64
	command := &cobra.Command{
		Use: "estimate LOG.csv -o OUT.ramify", Short: "Estimate a discrete Markov chain from a log of observed states", Args: cobra.ExactArgs(1),
		Long: "Estimate a discrete Markov chain from a log with a row for each observation:\none column of states, or columns headed state and time.",
		RunE: func(_ *cobra.Command, args []string) error {
			p := projects.New()
			if p.TimeUnit = unit; output == "" || !(step >= 0) || p.CheckUnits() != nil {
				return misuse("give -o the name of the project to write, --step a time above 0, and --unit one of s, min, h, d and yr")
			}
			data, err := projects.ReadFile(args[0])
			if err != nil {
				return err
			}
			_, notes, err := sheet.EstimateChain(p, args[0], data, step)
			if c.warn(args[0], notes); err == nil {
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
	flags.StringVar(&unit, "unit", "s", "the `UNIT` of the log's times")
	flags.Float64Var(&step, "step", 0, "the `TIME` between observations; by default the usual one in the log, or 1")
	return command
}
