// Package workspace is what the window's panels share: the open document, the canvas, and the commands
// that edit the one and move about the other.
package workspace

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"

	"context"

	"ramify/app/internal/dialogs"
	"ramify/app/internal/document"
	"ramify/editor"
	"ramify/internal/atomicfile"
	"ramify/internal/figure"
	"ramify/internal/surface"
	"ramify/projects"
	"ramify/widgets"
)

// Workspace is what every panel of the window works with: the open document, the user's place in it, and
// the way to edit it. It implements editor.Host. One serves for the life of the window.
type Workspace struct {
	App     fyne.App
	Frame   fyne.Window
	Dialogs *dialogs.Dialogs
	// Context is that of all solving, so that it shares one cache of decision diagrams.
	Context context.Context
	// Post runs a function on the window's thread.
	Post func(func())

	// Refresh brings every panel up to date with the document and the place. ShowResults and ShowStatus do
	// that for the results and for the status bar alone.
	Refresh, ShowResults, ShowStatus func()
	// ShowInspector brings it back if it is hidden.
	ShowInspector func()
	// Announce puts news into the banner.
	Announce func(news string, alarm bool)

	// All below is nil or empty while the start screen shows.
	Doc    *document.Document
	Place  document.Place
	Live   *document.Live
	Canvas *editor.Canvas
	// Form shows the inspector's rows.
	Form *widgets.Form
	// Moment is the time at which a chain is shaded, and is empty for the long run.
	Moment projects.Value
	// ShowsValues is set while labels show values in place of expressions.
	ShowsValues bool
	Complaint   complaint
}

// complaint is why the last gesture did nothing.
type complaint struct {
	Text string
	// about is the state of the project that it is about.
	about *projects.Project
	// lingering keeps it through the very click that caused it.
	lingering bool
}

// moveOn forgets the complaint, as the user turns to something else.
func (c *complaint) moveOn() {
	if !c.lingering {
		c.Text = ""
	}
	c.lingering = false
}

// Begin takes up a document, with a canvas and an inspector of its own.
func (w *Workspace) Begin(d *document.Document, l *document.Live) {
	w.Doc = d
	w.Live = l
	w.Place = document.Place{Subject: "analysis"}
	w.Moment = ""
	w.ShowsValues = false
	w.Complaint = complaint{}
	w.Canvas = editor.NewCanvas(w)
	w.Canvas.OnSelected = w.selectionChanged
	w.Canvas.MoreMenu = w.nodeMenu
	w.Canvas.OnQuestion = w.askForCanvas
	w.Canvas.OnForm = func(title string, rows func() []widgets.Row, options []editor.Option) {
		w.Dialogs.Form(title, rows, cancellable(options)...)
	}
	w.Form = widgets.NewForm()
	w.Form.OnSettled = d.Settle
	w.followTyping()
}

// Settle forgets what no longer holds after a change to the document.
func (w *Workspace) Settle() {
	if w.Complaint.about != w.Project() {
		// What was refused in another state of the project may be allowed in this one.
		w.Complaint.about = w.Project()
		w.Complaint.Text = ""
		w.Form.Forgive()
	}
	w.Place.Settle(w.Project())
}

// Project implements editor.Host.
func (w *Workspace) Project() *projects.Project { return w.Doc.Shown() }

// Problems implements editor.Host.
func (w *Workspace) Problems() projects.Problems { return w.Live.Problems }

// Edit implements editor.Host.
func (w *Workspace) Edit(step editor.Step, edit func(*projects.Project) error) error {
	return w.EditAndGo(step, func(p *projects.Project, _ *document.Place) error { return edit(p) })
}

// EditAndGo makes an edit that may also take the user elsewhere.
func (w *Workspace) EditAndGo(step editor.Step, edit func(*projects.Project, *document.Place) error) error {
	next := w.Place
	before := w.Project()
	changed, err := w.Doc.Edit(document.Step(step), w.Place, func(p *projects.Project) error { return edit(p, &next) })
	if !changed {
		return err
	}
	if next != w.Place {
		w.Place = next
		w.Canvas.Deselect()
	}
	w.Refresh()
	// Only a new name can answer to an old reference. A paste that does so is a move.
	verb, _, _ := strings.Cut(step.Name, " ")
	if slices.Contains([]string{"rename", "replace", "add", "import"}, verb) {
		if rebound := w.Project().Rebound(before); rebound != nil {
			w.Dialogs.Ask("This name is still referred to", strings.Join(rebound, "\n"), dialogs.Choice{
				Text: "Undo",
				Act: func() {
					w.Travel((*document.Document).Undo)
				},
			}, dialogs.Choice{Text: "Keep"})
		}
	}
	return err
}

// askForCanvas shows a question of the canvas, which can always be cancelled.
func (w *Workspace) askForCanvas(title, question string, options []editor.Option) {
	w.Dialogs.Ask(title, question, cancellable(options)...)
}

func cancellable(options []editor.Option) []dialogs.Choice {
	choices := []dialogs.Choice{{Text: "Cancel"}}
	for _, option := range options {
		choices = append(choices, dialogs.Choice{Text: option.Text, Act: option.Act})
	}
	return choices
}

// MarkTyping notes the state that RevertTyping goes back to.
func (w *Workspace) MarkTyping() { w.Doc.Mark() }

// RevertTyping takes back what has been typed since, and leaves no step to undo.
func (w *Workspace) RevertTyping() {
	if w.Doc.Revert() {
		w.Refresh()
	}
}

// Complain implements editor.Host.
func (w *Workspace) Complain(err error) {
	if err != nil {
		w.Complaint.Text = editor.Sentence(figure.FirstLine(err))
		w.ShowStatus()
	}
}

// Ask implements editor.Host.
func (w *Workspace) Ask(labels ...string) {
	w.ShowInspector()
	for _, label := range labels {
		if w.Form.Begin(label) {
			return
		}
	}
}

// Visit implements editor.Host.
func (w *Workspace) Visit(model, node string) {
	if m := w.Project().Model(model); m != nil {
		w.GoTo(func(at *document.Place) { at.ToModel(w.Project(), model) })
		if slices.Contains(m.NodeIDs(), node) {
			w.Canvas.GoTo(node)
		}
	}
}

// Flush applies whatever is being typed, so that a command sees it.
func (w *Workspace) Flush() {
	if _, typing := w.Frame.Canvas().Focused().(*widgets.Field); typing && w.Doc != nil && !w.Dialogs.Covered() {
		w.Frame.Canvas().Focus(w.Canvas)
	}
}

// GoTo takes the user to another model, analysis or parameter.
func (w *Workspace) GoTo(change func(*document.Place)) {
	w.Flush()
	change(&w.Place)
	w.Canvas.Deselect()
	w.Complaint.moveOn()
	w.Refresh()
}

func (w *Workspace) selectionChanged() {
	w.Doc.Settle()
	w.Complaint.moveOn()
	w.Refresh()
}

// Name is what the document is called.
func (w *Workspace) Name() string {
	if w.Doc.Path != "" {
		return filepath.Base(w.Doc.Path)
	}
	return cmp.Or(w.Project().Title, "Untitled")
}

// followTyping lets the inspector take back what a field has applied on the way to a text that it cannot apply.
func (w *Workspace) followTyping() {
	w.Form.OnTyping = w.MarkTyping
	w.Form.OnRevert = w.RevertTyping
	w.Form.OnDropped = func(err error) {
		w.Complain(err)
		w.Complaint.lingering = true
	}
}

// ExportSlowly is for what must be solved first.
func (w *Workspace) ExportSlowly(
	what, name string, endings []string, render func(ctx context.Context, format string) ([]byte, error),
) {
	w.Dialogs.Pick("Write the "+what, dialogs.FileName(name)+endings[0], endings, func(path string) error {
		w.Dialogs.Background("Writing the "+what, func(ctx context.Context) (func(), error) {
			data, err := render(ctx, surface.Extension(path))
			if err == nil {
				err = atomicfile.Write(path, data)
			}
			return func() { w.Announce("The "+what+" is in "+path+".", false) }, err
		})
		return nil
	})
}
