package workspace

import (
	"context"
	"fmt"
	"time"

	"fyne.io/fyne/v2/widget"

	"ramify/app/internal/dialogs"
	"ramify/app/internal/document"
	"ramify/app/internal/study"
	"ramify/editor"
	"ramify/internal/figure"
	"ramify/internal/safety"
	"ramify/projects"
	"ramify/widgets"
)

// AddSafetyFunction asks for the figures of one, and adds its branch under the selected gate, if there is one.
func (w *Workspace) AddSafetyFunction() {
	if !w.View().HasBranches {
		w.Complain(ErrNoTree)
		return
	}
	t := safety.Usual()
	w.askForSafetyFunction(&t)
}

func (w *Workspace) askForSafetyFunction(t *safety.Template) {
	under := ""
	if keys := w.Canvas.Selection(); len(keys) == 1 && !keys[0].Edge {
		under = keys[0].ID
	}
	add := func() {
		var gate string
		step := editor.Step{Name: "add safety function"}
		err := w.EditAndGo(step, func(p *projects.Project, at *document.Place) error {
			id, analysis, err := t.Add(p, at.Model, under)
			if err == nil {
				gate = id
				at.ToAnalysis(p, analysis)
			}
			return err
		})
		if err != nil {
			w.askForSafetyFunction(t) // It says what is wrong, and keeps what has been typed.
			return
		}
		w.Canvas.GoTo(gate)
	}
	w.Dialogs.Form("Add a safety function", func() []widgets.Row { return w.safetyRows(t) },
		dialogs.Choice{Text: "Cancel"}, dialogs.Choice{Text: "Add", Act: add})
}

func (w *Workspace) safetyRows(t *safety.Template) []widgets.Row {
	input := func(at *string) widgets.Input {
		set := func(text string) error {
			*at = text
			return nil
		}
		return widgets.Input{Value: *at, Type: set, Finish: set}
	}
	vote := input(&t.Architecture)
	vote.Kind = widgets.Choice
	vote.Options = safety.Names()
	vote.Type = nil
	caption := func(text string) widgets.Input { return widgets.Input{Kind: widgets.Remark, Value: text} }
	rows := []widgets.Row{
		widgets.Line("Name", input(&t.Name)),
		widgets.Line("Architecture", vote, caption("Channels that must work, out of all")),
	}
	for i, own := range safety.Inputs {
		if t.Uses(own) {
			rows = append(rows, widgets.Line(own.Symbol, input(&t.Values[i]), caption(own.Label)))
		}
	}
	text, err := w.previewSafetyFunction(t)
	outcome := widgets.Input{Kind: widgets.Statement, Value: text}
	if err != nil {
		outcome.Value = editor.Sentence(figure.FirstLine(err))
		outcome.Importance = widget.DangerImportance
	}
	return append(rows, widgets.Row{Key: "outcome", Inputs: []widgets.Input{outcome}})
}

// The preview is solved while the window waits, for no longer than this.
const previewTime = 300 * time.Millisecond

func (w *Workspace) previewSafetyFunction(t *safety.Template) (string, error) {
	p := projects.New()
	p.TimeUnit = w.Project().TimeUnit
	p.Parameters = w.Project().Clone().Parameters
	p.Models = []projects.Model{{ID: "preview", Kind: projects.FaultTree}}
	gate, analysis, err := t.Add(p, "preview", "")
	if err != nil {
		return "", err
	}
	ctx, cancel := context.WithTimeout(context.Background(), previewTime)
	defer cancel()
	results, err := study.PrepareFor(p, p.Analysis(analysis), study.CrispAlone).Run(ctx)
	if err != nil {
		return "", err
	}
	f, _ := safety.Recognise(p.Scope(), &p.Models[0], gate)
	values, perHour := results[0].Values, p.Scale("h")
	return fmt.Sprintf("PFDavg is %s; the simplified formula of IEC 61508-6 gives %s.\n"+
		"PFH is %s per hour; the simplified formula gives %s.", figure.Short(values[0].Number), figure.Short(f.PFD()),
		figure.Short(values[1].Number*perHour), figure.Short(f.PFH()*perHour)), nil
}
