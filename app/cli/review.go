package cli

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"ramify/app/analysis"
	"ramify/app/lesson"
	"ramify/app/report"
	"ramify/internal/element"
	"ramify/internal/lists"
	"ramify/projects"
	"ramify/projects/examples"
	"ramify/projects/sources"
)

func (c console) reportCommand() *cobra.Command {
	var omit []string
	var q request
	var out destination
	command := &cobra.Command{
		Use:   "report FILE -o OUT",
		Short: "Write a report, as PDF, DOCX or one HTML page",
		Args:  cobra.MinimumNArgs(1),
		Long: "Run every analysis, and write the requirements, answers, assumptions, inputs, diagrams and methods.\n" +
			"If an analysis cannot be done the report says so, and the exit status is 1.",
		Example: "  ramify report example:etcs -o etcs.pdf",
		RunE: func(_ *cobra.Command, args []string) error {
			p, err := q.open(c, args...)
			if err != nil {
				return err
			}
			q.origin.Omit = omit
			d, failed, err := report.Write(c.withProgress(args[0]), p, q.origin)
			if err == nil {
				err = out.write(d.Export)
			}
			if err == nil && failed > 0 {
				return fmt.Errorf("%s: the report is written, but %d of its analyses cannot be done; it says why",
					args[0], failed)
			}
			return err
		},
	}
	q.addSet(command)
	out.addOutput(command, "pdf", "docx", "html", "htm")
	sections := lists.Map(element.ReportSections, func(s element.ReportSection) string { return s.Name })
	command.Flags().StringSliceVar(&omit, "omit", nil, "leave out these `SECTIONS`: "+strings.Join(sections, ", "))
	return command
}

func (c console) lessonCommand() *cobra.Command {
	var answers bool
	var model string
	var q request
	var out destination
	command := &cobra.Command{
		Use:     "lesson FILE -o OUT",
		Short:   "Write the handout of a lesson on fuzzy apportionment, a Markov chain or β(M,H)",
		Args:    cobra.MinimumNArgs(1),
		Example: "  ramify lesson example:etcs -o handout.pdf",
		RunE: func(_ *cobra.Command, args []string) error {
			p, err := q.open(c, args...)
			if err != nil {
				return err
			}
			l, err := lesson.New(c.ctx, p, model, q.analysis)
			var d *report.Document
			if err == nil {
				compose := l.Handout
				if answers {
					compose = l.AnswerSheet
				}
				d, err = compose(c.ctx)
			}
			if err != nil {
				return fmt.Errorf("%s: %w", args[0], err)
			}
			return out.write(d.Export)
		},
	}
	q.addSet(command)
	command.Flags().StringVar(&q.analysis, "analysis", "", "the `ID` of the apportionment; "+
		"by default the first, or one made up for the first tree")
	command.Flags().StringVar(&model, "model", "", "the `ID` of the tree, chain or moving-block line to teach on")
	out.addOutput(command, "pdf", "docx", "html", "htm")
	command.Flags().BoolVar(&answers, "answers", false, "write the teacher's answers to the exercises instead")
	return command
}

func (c console) recordCommand() *cobra.Command {
	var output string
	command := &cobra.Command{
		Use:         "record FILE",
		Short:       "Record a project's results in it, for check to hold it to",
		Args:        cobra.ExactArgs(1),
		Example:     "  ramify record example:pumps -o pumps.ramify\n  ramify check pumps.ramify",
		Annotations: map[string]string{rewritesProjects: "yes"},
		RunE: func(_ *cobra.Command, args []string) error {
			if err := checkEnding(output, "ramify", "json"); err != nil {
				return err
			}
			opened, err := sources.Open(args[0])
			if err != nil {
				return err
			}
			if output == "" && (opened.Bytes == nil || strings.HasPrefix(args[0], examples.Prefix)) {
				return misuse("%s is no project file of its own; give -o the name of one to write", args[0])
			}
			outcomes, err := analysis.RunAll(c.withProgress(args[0]), opened.Project)
			if err == nil {
				opened.Project.Recorded, err = analysis.Records(outcomes)
			}
			var data []byte
			if err == nil {
				data, err = opened.Project.Encode()
			}
			if err != nil {
				return fmt.Errorf("%s: %w", args[0], err)
			}
			path := cmp.Or(output, args[0])
			if err := writeOver(path, data, args[0], opened.Bytes); err != nil {
				return err
			}
			_, err = fmt.Fprintf(c.out, "%s: %s recorded\n", path, count(len(opened.Project.Recorded), "result"))
			return err
		},
	}
	command.Flags().StringVarP(&output, "output", "o", "", "the project `FILE` to write; by default FILE itself")
	return command
}

func (c console) whyCommand() *cobra.Command {
	var q request
	var model string
	command := &cobra.Command{
		Use:     "why FILE NODE",
		Short:   "Explain a node's value",
		Args:    cobra.ExactArgs(2),
		Example: "  ramify why example:etcs OBU",
		RunE: func(_ *cobra.Command, args []string) error {
			p, err := q.open(c, args[0])
			if err != nil {
				return err
			}
			i := slices.IndexFunc(p.Models, func(m projects.Model) bool {
				return slices.Contains(append(m.NodeIDs(), m.Tops()...), args[1])
			})
			if model == "" && len(p.Models) > 0 {
				model = p.Models[max(i, 0)].ID
			}
			lines := []string(nil)
			err = projects.NoSuch("model", model, p.ModelIDs())
			if p.Model(model) != nil {
				lines, err = analysis.Why(c.ctx, p, model, q.timeFor(p, model), args[1])
			}
			if err != nil {
				return fmt.Errorf("%s: %w", args[0], err)
			}
			_, err = fmt.Fprintln(c.out, strings.Join(lines, "\n"))
			return err
		},
	}
	q.addSet(command)
	command.Flags().StringVar(&model, "model", "", "the `ID` of the model; by default the first that has the node")
	command.Flags().StringVar(&q.time, "time", "", "explain the value at time `T`; by default as draw shows it")
	return command
}
