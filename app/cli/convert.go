package cli

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"ramify/app/analysis"
	"ramify/app/internal/study"
	"ramify/editor/diagram"
	"ramify/internal/surface"
	"ramify/projects"
	"ramify/projects/sources"
)

func (c console) convertCommand() *cobra.Command {
	var q request
	var output, model string
	var chain, net, tree, blocks bool
	command := &cobra.Command{
		Use:   "convert FILE -o OUT",
		Short: "Convert between a project and other tools' formats",
		Args:  cobra.MinimumNArgs(1),
		Long: "Convert between a project and other tools' formats. The content tells what FILE is,\n" +
			"and the ending what OUT is to be. What cannot be carried over goes to standard error.",
		Example: "  ramify convert tree.dft -o tree.ramify\n  ramify convert example:kanban -o kanban.pnml\n" +
			"  ramify convert example:shop --chain -o chain.ramify",
		Annotations: map[string]string{rewritesProjects: "yes"},
		RunE: func(_ *cobra.Command, args []string) error {
			format, foreign := sources.FormatOf("." + surface.Extension(output))
			if !foreign && surface.Extension(output) != "ramify" || chain && (foreign || net) {
				return misuse("give -o the name of a file that ends in .ramify or, without --chain, in .xml, " +
					".dft or .pnml")
			}
			if (tree || blocks) && (chain || net || tree == blocks) {
				return misuse("give only one of --chain, --net, --tree and --blocks")
			}
			p, err := q.open(c, args...)
			if err != nil {
				return err
			}
			suits := func(m projects.Model) bool {
				switch {
				case chain:
					return study.KindOf(&m).AddChain != nil
				case net:
					return study.KindOf(&m).AddNet != nil
				case tree:
					return study.KindOf(&m).AddTree != nil
				case blocks:
					return study.KindOf(&m).AddDiagram != nil
				}
				return m.Kind == format.Kind
			}
			i := slices.IndexFunc(p.Models, suits)
			// An event tree is written with the fault trees that it reads, so its file holds more.
			holdsMore := func(m projects.Model) bool { return m.Kind != format.Kind && format.Holds(m.Kind) }
			if k := slices.IndexFunc(p.Models, holdsMore); k >= 0 && foreign && !tree && !blocks && !net {
				i = k
			}
			if model == "" && i >= 0 {
				model = p.Models[i].ID
			}
			switch {
			case p.Model(model) == nil && chain:
				err = projects.NoSuch(projects.Noun(projects.PetriNet), model, nil)
			case tree && (p.Model(model) == nil || !suits(*p.Model(model))):
				err = projects.NoSuch(projects.Noun(projects.BlockDiagram), model, nil)
			case p.Model(model) == nil && net, blocks && (p.Model(model) == nil || !suits(*p.Model(model))):
				err = projects.NoSuch(projects.Noun(projects.FaultTree), model, nil)
			case p.Model(model) == nil && foreign:
				err = projects.NoSuch(projects.Noun(format.Kind), model, nil)
			case chain:
				_, err = analysis.AddChain(c.ctx, p, model)
			case net:
				model, err = analysis.AddNet(p, model)
			case tree:
				model, err = study.KindOf(p.Model(model)).AddTree(p, p.Model(model))
			case blocks:
				model, err = study.KindOf(p.Model(model)).AddDiagram(p, p.Model(model))
			}
			var data []byte
			var notes []string
			if err == nil && foreign {
				data, notes, err = format.Write(p, p.Model(model), diagram.Placements)
			} else if err == nil {
				data, err = p.Encode()
			}
			if err != nil {
				return fmt.Errorf("%s: %w", args[0], err)
			}
			c.warn(output, notes)
			return writeOver(output, data, args[0], q.origin.Files[0].Data)
		},
	}
	flags := command.Flags()
	flags.StringVarP(&output, "output", "o", "", "the `FILE` to write: .ramify, .xml (Open-PSA), .dft or .pnml")
	flags.StringVar(&model, "model", "", "the `ID` of the model; by default the first that suits")
	flags.BoolVar(&chain, "chain", false, "add the net's Markov chain as a model of its own")
	flags.BoolVar(&net, "net", false, "add the Petri net of a fault tree or a moving-block line")
	flags.BoolVar(&tree, "tree", false, "add the fault tree of a block diagram")
	flags.BoolVar(&blocks, "blocks", false, "add the block diagram of a coherent fault tree")
	q.addSet(command)
	return command
}
