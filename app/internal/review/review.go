// Package review is the banner of review mode, and the recording and checking of results.
package review

import (
	"context"
	"fmt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"ramify/app/analysis"
	"ramify/app/internal/document"
	"ramify/app/internal/workspace"
	"ramify/projects"
	"ramify/widgets"
)

// Review enters review mode, or leaves it.
func (b *Banner) Review(on bool) {
	w := b.w
	w.Flush()
	w.Doc.Trial = nil
	if on {
		w.Doc.Trial = w.Doc.Project
		b.onReview()
	}
	w.Complaint.Text = ""
	w.Refresh()
}

// Banner lies above the panels. It tells of review mode, and of the recorded results.
type Banner struct {
	w         *workspace.Workspace
	Box       *fyne.Container
	text      *widget.Label
	reviewing *fyne.Container
	dismiss   *widget.Button
	news      string
	alarm     bool
	// onReview is called on entering review mode.
	onReview func()
}

func NewBanner(w *workspace.Workspace, onReview func()) *Banner {
	b := &Banner{
		onReview: onReview,
		w:        w,
		text:     &widget.Label{Truncation: fyne.TextTruncateEllipsis, TextStyle: fyne.TextStyle{Bold: true}},
	}
	b.reviewing = container.NewHBox(
		widgets.FlatButton("Reset the values", theme.MediaReplayIcon(), func() {
			w.Doc.Trial = w.Doc.Project
			w.Refresh()
		}),
		widgets.FlatButton("Leave review mode", theme.CancelIcon(), func() { b.Review(false) }))
	b.dismiss = widgets.FlatButton("Dismiss", theme.CancelIcon(), func() { b.Say("", false) })
	b.Box = container.NewBorder(nil, widget.NewSeparator(), nil, container.NewHBox(b.reviewing, b.dismiss), b.text)
	return b
}

func (b *Banner) Say(news string, alarm bool) {
	b.news = news
	b.alarm = alarm
	b.Update()
}

func (b *Banner) Update() {
	d := b.w.Doc
	text := b.news
	importance := widget.SuccessImportance
	if b.alarm {
		importance = widget.DangerImportance
	}
	if d.Trial != nil && !d.Trial.SameResults(d.Project) {
		text = "Review mode: these are trial values, not the file's. They are never saved."
		importance = widget.WarningImportance
	} else if d.Trial != nil && !b.alarm {
		text = "Review mode: try any slider. Only your comments can be saved. " + text
		importance = widget.HighImportance
	}
	widgets.SetText(b.text, text, importance)
	widgets.SetVisible(b.reviewing, d.Trial != nil)
	widgets.SetVisible(b.dismiss, d.Trial == nil)
	if b.Box.Visible() != (text != "") {
		widgets.SetVisible(b.Box, text != "")
		b.w.Frame.Content().Refresh()
	}
}

// Verify tells whether the recorded results are reproduced.
func (b *Banner) Verify() {
	recorded := len(b.w.Doc.Project.Recorded)
	l := b.w.Live
	l.Misses = nil
	if recorded == 0 {
		return
	}
	b.Say("Checking the recorded results…", false)
	l.Verify(func() {
		if l.Misses == nil {
			b.Say("The recorded results are reproduced.", false)
			return
		}
		b.Say(fmt.Sprintf("%d of the %d recorded results are not reproduced. The Problems tab has the figures.",
			len(l.Misses), recorded), true)
	})
}

// Record solves every analysis, and writes the results into the project.
func (b *Banner) Record() {
	w := b.w
	p := w.Project()
	if w.Doc.Trial != nil {
		w.Complain(document.ErrReviewing)
		return
	}
	w.Dialogs.Background("Recording the results", func(ctx context.Context) (func(), error) {
		outcomes, err := analysis.RunAll(ctx, p)
		var records []projects.Record
		if err == nil {
			records, err = analysis.Records(outcomes)
		}
		return func() {
			w.Live.Record(func() {
				w.Do("record results", func(p *projects.Project, _ *document.Place) { p.Recorded = records })
			})
			b.Say("The results are recorded. Once the file is saved, opening it checks them.", false)
		}, err
	})
}
