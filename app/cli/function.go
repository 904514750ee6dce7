package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"ramify/internal/safety"
	"ramify/projects"
)

func (c console) functionCommand() *cobra.Command {
	t := safety.Usual()
	var out destination
	command := &cobra.Command{
		Use:   "function ARCHITECTURE -o OUT.ramify",
		Short: "Write the fault tree of a safety function, by IEC 61508-6",
		Args:  cobra.ExactArgs(1),
		Long: "Write a project with the fault tree of a safety function, and its sil analysis.\n" +
			"ARCHITECTURE is one of " + strings.Join(safety.Names(), ", ") + ". Bare numbers are in hours.",
		Example: `  ramify function 2oo3 --rate "2500 FIT" --coverage 0.6 --interval "0.5 yr" -o sensors.ramify`,
		RunE: func(command *cobra.Command, args []string) error {
			t.Architecture = args[0]
			for _, input := range safety.Inputs {
				if given := command.Flags().Changed(input.Flag); given && !t.Uses(input) {
					fmt.Fprintf(c.log, "warning: %s fails with one channel, so --%s is unused\n", args[0], input.Flag)
				} else if !given && t.Uses(input) {
					fmt.Fprintf(c.log, "warning: --%s is not given, and is taken as %s\n", input.Flag, input.Start)
				}
			}
			p := projects.New()
			p.Models = []projects.Model{{ID: "tree", Kind: projects.FaultTree}}
			if _, _, err := t.Add(p, "tree", ""); err != nil {
				return misuse("%v", err)
			}
			return out.write(func(string) ([]byte, error) { return p.Encode() })
		},
	}
	command.Flags().StringVar(&t.Name, "name", t.Name, "the id of its top gate")
	for i, input := range safety.Inputs {
		command.Flags().StringVar(&t.Values[i], input.Flag, input.Start, strings.ToLower(input.Label))
	}
	out.addOutput(command, "ramify")
	return command
}
