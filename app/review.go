package app

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"ramify/app/analysis"
	"ramify/app/cli"
	"ramify/app/report"
	"ramify/editor"
	"ramify/projects"
	"ramify/widgets"
)

var errReviewing = errors.New("review mode leaves the models as they are; leave it, above, to edit")

// try makes an edit in review mode. A comment goes into the document; values, analyses
// and the layout change only the copy that is on trial; all else is refused.
func (d *document) try(step editor.Step, at place, edit func(*projects.Project) error) (changed bool, err error) {
	revised, err := d.trial.Revise(edit)
	switch {
	case revised == d.trial:
		return false, err
	case step.Name == "change comment":
		if !slices.Equal(d.trial.AnalysisIDs(), d.project.AnalysisIDs()) ||
			!slices.Equal(d.trial.ScenarioIDs(), d.project.ScenarioIDs()) {
			return false, errors.New("a comment goes into the file, whose analyses or scenarios are other than those " +
				"on trial; reset the values first")
		}
		_, err = d.keep(step, at, edit)
	case !reflect.DeepEqual(revised.Models, d.trial.Models) ||
		!slices.Equal(revised.ParameterNames(), d.trial.ParameterNames()):
		return false, errReviewing
	}
	d.trial = revised
	return true, err
}

func (w *window) review(on bool) {
	w.flush()
	if on {
		w.doc.trial = w.doc.project
		w.results.wanted[w.place.analysis] = problemsTab
	} else {
		w.doc.trial = nil
	}
	w.status.complaint = ""
	w.refresh()
}

// banner lies above the panels. It tells of review mode, and of the recorded results.
type banner struct {
	w         *window
	box       *fyne.Container
	text      *widget.Label
	reviewing *fyne.Container
	dismiss   *widget.Button
	news      string
	alarm     bool
}

func newBanner(w *window) *banner {
	b := &banner{
		w:    w,
		text: &widget.Label{Truncation: fyne.TextTruncateEllipsis, TextStyle: fyne.TextStyle{Bold: true}},
	}
	b.reviewing = container.NewHBox(
		widgets.FlatButton("Reset the values", theme.MediaReplayIcon(), func() {
			w.doc.trial = w.doc.project
			w.refresh()
		}),
		widgets.FlatButton("Leave review mode", theme.CancelIcon(), func() { w.review(false) }))
	b.dismiss = widgets.FlatButton("Dismiss", theme.CancelIcon(), func() { b.say("", false) })
	b.box = container.NewBorder(nil, widget.NewSeparator(), nil, container.NewHBox(b.reviewing, b.dismiss), b.text)
	return b
}

func (b *banner) say(news string, alarm bool) {
	b.news = news
	b.alarm = alarm
	b.update()
}

func (b *banner) update() {
	d := b.w.doc
	text := b.news
	importance := map[bool]widget.Importance{true: widget.DangerImportance, false: widget.SuccessImportance}[b.alarm]
	if d.trial != nil && !d.trial.SameResults(d.project) {
		text = "Review mode: these are trial values, not the file's. They are never saved."
		importance = widget.WarningImportance
	} else if d.trial != nil && !b.alarm {
		text = "Review mode: try any slider. Only your comments can be saved. " + text
		importance = widget.HighImportance
	}
	widgets.SetText(b.text, text, importance)
	widgets.SetVisible(b.reviewing, d.trial != nil)
	widgets.SetVisible(b.dismiss, d.trial == nil)
	if b.box.Visible() != (text != "") {
		widgets.SetVisible(b.box, text != "")
		b.w.frame.Content().Refresh()
	}
}

// verify tells whether the recorded results are reproduced.
func (w *window) verify() {
	p, l := w.doc.project, w.live
	l.misses = nil
	if len(p.Recorded) == 0 {
		return
	}
	w.banner.say("Checking the recorded results…", false)
	l.verifier.start(func(ctx context.Context) func() {
		misses, _ := analysis.Verify(ctx, p) // It fails only when it is cancelled, and is then not delivered.
		return func() {
			l.misses = misses
			l.verified = p
			if misses == nil {
				w.banner.say("The recorded results are reproduced.", false)
			} else {
				w.banner.say(fmt.Sprintf("%d of the %d recorded results are not reproduced. "+
					"The Problems tab has the figures.", len(misses), len(p.Recorded)), true)
			}
			w.showProblems()
		}
	})
}

func (w *window) record() {
	p := w.Project()
	if w.doc.trial != nil {
		w.Complain(errReviewing)
		return
	}
	w.background("Recording the results", func(ctx context.Context) (func(), error) {
		outcomes, err := analysis.RunAll(ctx, p)
		var records []projects.Record
		if err == nil {
			records, err = analysis.Records(outcomes)
		}
		return func() {
			w.live.verifier.stop()
			w.live.misses = nil
			w.do("record results", func(p *projects.Project, _ *place) { p.Recorded = records })
			w.live.verified = w.doc.project
			w.banner.say("The results are recorded. Once the file is saved, opening it checks them.", false)
		}, err
	})
}

// writeReport is of the document, never of trial values.
func (w *window) writeReport() {
	d := *w.doc
	origin := report.Origin{Version: cli.Version, Notes: slices.Clone(w.doc.notes)}
	w.exportSlowly("report", strings.TrimSuffix(w.name(), ending), []string{".pdf", ".html"},
		func(ctx context.Context, format string) (data []byte, err error) {
			origin.Files = d.files
			if d.path != "" {
				origin.Files = []report.File{{Name: filepath.Base(d.path), Data: d.bytes}}
			}
			if d.unsaved() || origin.Files == nil {
				data, err = d.project.Encode()
				origin.Files = []report.File{{Name: "an unsaved project", Data: data}}
				origin.Notes = append(origin.Notes, "the project has changes that are not saved; "+
					"the hash is of the file that saving it would write")
			}
			written, _, failure := report.Write(ctx, d.project, origin)
			err = errors.Join(err, failure)
			if err != nil {
				return nil, err
			}
			return written.Export(format)
		})
}

// explain says where the value of a node comes from.
func (w *window) explain(node string) {
	p := w.Project()
	at := w.place
	moment := w.timeline.moment()
	w.background("Explaining "+node, func(ctx context.Context) (func(), error) {
		when := p.Analysis(at.analysis)
		if moment != "" {
			when = &projects.Analysis{Model: at.model, Time: moment}
		}
		lines, err := analysis.Why(ctx, p, at.model, when, node)
		return func() { w.ask("Why this number?", strings.Join(lines, "\n"), choice{text: "OK"}) }, err
	})
}

func (w *window) explainSelected() {
	if keys := w.canvas.Selection(); len(keys) == 1 && !keys[0].Edge {
		w.explain(keys[0].ID)
	} else {
		w.Complain(errors.New("no one node is selected; click one first"))
	}
}
