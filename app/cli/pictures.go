package cli

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"ramify/app/analysis"
	"ramify/app/internal/study"
	"ramify/editor/diagram"
	"ramify/internal/atomicfile"
	"ramify/internal/suggest"
	"ramify/internal/surface"
	"ramify/projects"
	"ramify/widgets/chart"
)

// picture holds the flags that plot and draw share.
type picture struct {
	destination
	dark bool
}

func (p *picture) addFlags(command *cobra.Command, formats ...string) {
	command.Flags().BoolVar(&p.dark, "dark", false, "use the dark theme")
	p.addOutput(command, formats...)
}

func (c console) plotCommand() *cobra.Command {
	q := request{first: true}
	var out picture
	var name string
	var logX, logY bool
	command := &cobra.Command{
		Use:   "plot FILE -o OUT",
		Short: "Write a plot of a result",
		Args:  cobra.MinimumNArgs(1),
		Long: "Write one plot of a result: the first plot of the first analysis, unless\n" +
			"--analysis and --chart choose another.",
		Example: "  ramify plot example:etcs -o satisfaction.png\n  ramify plot example:etcs --chart uim -o uim.pdf",
		RunE: func(command *cobra.Command, args []string) error {
			results, err := q.solve(c, args...)
			if err != nil {
				return err
			}
			plot, err := pickChart(results[0], name)
			if err != nil {
				return fmt.Errorf("%s: %w", args[0], err)
			}
			if len(results) > 1 {
				fmt.Fprintf(c.log, "%s: warning: there are %d results, and the plot is of the first; "+
					"choose with --analysis or --top\n", args[0], len(results))
			}
			if command.Flags().Changed("log-x") {
				plot.X.Log = logX
			}
			if command.Flags().Changed("log-y") {
				plot.Y.Log = logY
			}
			return out.write(func(format string) ([]byte, error) { return plot.Export(format, out.dark) })
		},
	}
	q.addFlags(command)
	out.addFlags(command, "png", "svg", "pdf", "csv", "xlsx")
	command.Flags().StringVar(&name, "chart", "", "the `NAME` of the plot, such as membership, satisfaction, "+
		"cim or uim")
	command.Flags().BoolVar(&logX, "log-x", false, "use a logarithmic horizontal axis")
	command.Flags().BoolVar(&logY, "log-y", false, "use a logarithmic vertical axis")
	return command
}

func pickChart(r *analysis.Result, name string) (*chart.Chart, error) {
	var names []string
	for _, c := range r.Charts {
		if name == "" || c.Name == name {
			return c, nil
		}
		names = append(names, c.Name)
	}
	return nil, fmt.Errorf("analysis %q has no plot %q; %s", r.Analysis, name, suggest.OneOf(name, names))
}

func (c console) drawCommand() *cobra.Command {
	var q request
	var out picture
	var model string
	var expand, bare, rates bool
	command := &cobra.Command{
		Use:   "draw FILE -o OUT",
		Short: "Write the diagram of a model",
		Args:  cobra.MinimumNArgs(1),
		Long: "Write the diagram of a model as the window shows it, with a value on each node.\n" +
			"A large tree is written whole as a PDF of pages joined by transfer symbols.\n" +
			"A name that ends in .csv gets the matrix of a chain instead.",
		Example: "  ramify draw example:etcs --expand -o etcs.svg",
		RunE: func(_ *cobra.Command, args []string) error {
			p, err := q.open(c, args...)
			if err != nil {
				return err
			}
			if model == "" && len(p.Models) > 0 {
				model = p.Models[0].ID
			}
			if p.Model(model) == nil {
				return fmt.Errorf("%s: %w", args[0], projects.NoSuch("model", model, p.ModelIDs()))
			}
			if surface.Extension(out.output) == "csv" {
				matrix, err := analysis.Matrix(p, p.Model(model), rates)
				if err != nil {
					return fmt.Errorf("%s: %w", args[0], err)
				}
				return atomicfile.Write(out.output, matrix.Delimited(','))
			}
			if expand {
				p.SetLayout(model, nil)
			}
			scene, err := diagram.Build(p, p.Model(model), rates)
			if err != nil {
				return fmt.Errorf("%s: %w", args[0], err)
			}
			var overview analysis.Overview
			if !bare {
				overview, err = analysis.Survey(c.ctx, p, model, q.timeFor(p, model), "")
				if err != nil {
					return fmt.Errorf("%s: %w; or draw it with --no-values", args[0], err)
				}
				overview = study.ForPrint(overview)
			}
			return out.write(func(format string) ([]byte, error) {
				if m := p.Model(model); format == "pdf" && m.Large() {
					return diagram.Book(m, overview.Values, overview.Caption)
				}
				return scene.Export(format, overview.Values, overview.Caption, out.dark)
			})
		},
	}
	out.addFlags(command, "png", "svg", "pdf", "csv")
	flags := command.Flags()
	flags.StringVar(&model, "model", "", "the `ID` of the model; by default the first")
	q.addSet(command)
	flags.StringVar(&q.time, "time", "", "show values at time `T`; by default that of a tree's first analysis, "+
		"or the steady state")
	flags.BoolVar(&expand, "expand", false, "open every collapsed branch, and lay the model out afresh")
	flags.BoolVar(&rates, "rates", false, "label a chain or a net with values, not expressions")
	flags.BoolVar(&bare, "no-values", false, "leave the values out")
	return command
}

// timeFor returns an analysis that holds the time at which to show a model.
func (q *request) timeFor(p *projects.Project, model string) *projects.Analysis {
	i := slices.IndexFunc(p.Analyses, func(a projects.Analysis) bool { return study.IsFirstHand(p, &a, model) })
	if i >= 0 && q.time == "" {
		return &p.Analyses[i]
	}
	return &projects.Analysis{ID: "--time", Model: model, Time: projects.Value(q.time)}
}
