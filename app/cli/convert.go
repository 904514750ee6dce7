package cli

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"ramify/app/analysis"
	"ramify/editor/diagram"
	"ramify/internal/atomicfile"
	"ramify/internal/surface"
	"ramify/projects"
	"ramify/projects/pnml"
)

func (c console) convertCommand() *cobra.Command {
	var q request
	var output, model string
	var chain bool
	command := &cobra.Command{
		Use: "convert FILE -o OUT", Short: "Convert between a project and PNML", Args: cobra.ExactArgs(1),
		Long:    "Convert between a project and PNML. The content tells what FILE is, and the\nending what OUT is to be. What cannot be carried over goes to standard error.",
		Example: "  ramify convert net.pnml -o net.ramify\n  ramify convert example:kanban -o kanban.pnml\n  ramify convert example:shop --chain -o chain.ramify",
		RunE: func(_ *cobra.Command, args []string) error {
			format := surface.Extension(output)
			if format != "ramify" && (format != "pnml" || chain) {
				return misuse("give -o the name of a file that ends in .ramify or, without --chain, in .pnml")
			}
			p, err := q.open(c, args[0])
			if err != nil {
				return err
			}
			if i := slices.IndexFunc(p.Models, func(m projects.Model) bool { return m.Kind == projects.PetriNet }); model == "" && i >= 0 {
				model = p.Models[i].ID
			}
			var data []byte
			var notes []string
			switch {
			case p.Model(model) == nil && (chain || format == "pnml"):
				err = projects.NoSuch("Petri net", model, nil)
			case format == "pnml":
				data, notes, err = pnml.Write(p, p.Model(model), diagram.Placements(p, p.Model(model)))
			case chain:
				_, err = analysis.AddChain(c.ctx, p, model)
			}
			if err == nil && data == nil {
				data, err = p.Encode()
			}
			if err != nil {
				return fmt.Errorf("%s: %w", args[0], err)
			}
			c.warn(output, notes)
			return atomicfile.Write(output, data)
		},
	}
	flags := command.Flags()
	flags.StringVarP(&output, "output", "o", "", "the `FILE` to write: .ramify or .pnml")
	flags.StringVar(&model, "model", "", "the `ID` of the net; by default the first")
	flags.BoolVar(&chain, "chain", false, "add the net's Markov chain as a model of its own")
	q.addSet(command)
	return command
}
