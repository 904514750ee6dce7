// Package app is the window: its menus and panels, the open document with its
// history, and the solving that follows each edit.
package app

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"

	"ramify/app/internal/recovery"
	"ramify/app/report"
	"ramify/assets"
	"ramify/editor"
	"ramify/editor/faulttree"
	"ramify/editor/markov"
	"ramify/editor/movingblock"
	"ramify/editor/petri"
	"ramify/projects"
	"ramify/projects/examples"
	"ramify/projects/sources"
	"ramify/widgets"
)

// editors holds the rules for each kind of model that can be drawn, in the
// order of editorKinds.
var (
	editors = map[string]editor.Rules{
		projects.FaultTree:   faulttree.Rules{},
		projects.Markov:      markov.Rules{},
		projects.PetriNet:    petri.Rules{},
		projects.MovingBlock: movingblock.Rules{},
	}
	editorKinds = []string{projects.FaultTree, projects.Markov, projects.PetriNet, projects.MovingBlock}
)

// Run shows the window until it is closed: on the project in a file or in
// example:NAME, or on the start screen if source is empty. newApp is called
// only once the project has been read.
func Run(newApp func() fyne.App, source string) error {
	var d *document
	if source != "" {
		var err error
		d, err = readDocument(source)
		if err != nil {
			return err
		}
	}
	w := newWindow(newApp(), fyne.Do, recovery.Folder())
	defer w.drafts.Close()
	w.adopt(d)
	w.offerRecovery()
	w.frame.ShowAndRun()
	return nil
}

func readDocument(source string, more ...string) (*document, error) {
	s, err := sources.Open(source, more...)
	d := newDocument(s.Project, "", s.Bytes)
	for _, file := range s.Files {
		d.files = append(d.files, report.File{Name: filepath.Base(file.Name), Data: file.Data})
	}
	// An example or an import has no file of its own, so that saving never replaces the original.
	d.notes = s.Notes
	if err == nil && s.Bytes != nil && !strings.HasPrefix(source, examples.Prefix) {
		d.path, err = filepath.Abs(source)
	}
	return d, err
}

// window implements editor.Host.
type window struct {
	// An analysis that has taken longer than patience waits for Run after an edit.
	patience time.Duration

	app   fyne.App
	frame fyne.Window
	// post runs a function on the window's thread.
	post   func(func())
	menus  *menus
	drafts *recovery.Keeper
	// errand is the work behind a dialog, and stage the lesson, while there is one.
	errand runner
	stage  *stage
	// panel is the one that was last given the keyboard.
	panel int
	// splits are those between the panels, by the names under which they are remembered.
	splits map[string]*container.Split

	// All below is nil while the start screen shows.
	doc        *document
	place      place
	live       *live
	canvas     *editor.Canvas
	timeline   *timeline
	game       *game
	sidebar    *sidebar
	banner     *banner
	comparison *comparison
	outline    *outline
	inspector  *widgets.Form
	parameters *parameterList
	results    *resultPanel
	status     *statusBar
}

func newWindow(a fyne.App, post func(func()), drafts string) *window {
	a.SetIcon(fyne.NewStaticResource("icon.png", assets.Icon))
	a.Settings().SetTheme(widgets.Theme{Variant: a.Preferences().String("theme")})
	w := &window{patience: 2 * time.Second, app: a, frame: a.NewWindow("Ramify"), post: post}
	w.frame.SetPadded(false)
	w.errand, w.drafts = runner{post: post, late: func() {}}, recovery.NewKeeper(drafts, func(err error) {
		post(func() { w.warnOfDrafts(err) })
	})
	w.frame.Resize(w.rememberedSize())
	w.frame.SetCloseIntercept(w.quit)
	w.frame.SetOnDropped(func(_ fyne.Position, files []fyne.URI) {
		if len(files) > 0 {
			var more []string
			for _, file := range files[1:] {
				more = append(more, file.Path())
			}
			w.report("The project cannot be opened", w.openAll(files[0].Path(), more...))
		}
	})
	w.menus = &menus{w: w}
	return w
}

// adopt shows a document, or the start screen if there is none.
func (w *window) adopt(d *document) {
	if w.doc != nil {
		w.flush()
		w.live.stop()
		w.game.end()
		w.comparison.solver.stop()
		w.rememberPanels()
	}
	w.doc = d
	w.stage = nil
	if d == nil {
		w.drafts.Keep(nil, "")
		w.frame.SetTitle("Ramify")
		w.frame.SetContent(w.startScreen())
		w.menus.update()
		return
	}
	w.remember(d.path)
	w.place, w.live = place{subject: "analysis"}, newLive(w)
	w.canvas = editor.NewCanvas(w)
	w.inspector = widgets.NewForm()
	w.canvas.OnSelected, w.canvas.MoreMenu, w.inspector.OnSettled = w.selectionChanged, w.nodeMenu, d.settle
	w.canvas.OnQuestion = w.askForCanvas
	w.followTyping()
	w.banner, w.comparison = newBanner(w), newComparison(w)
	w.sidebar, w.parameters, w.results, w.status = newSidebar(w), newParameterList(w), newResultPanel(w),
		newStatusBar(w)
	w.game = newGame(w)
	w.outline = newOutline(w)
	w.timeline = newTimeline(w)

	top := container.New(layout.NewCustomPaddedVBoxLayout(-4), w.canvas.Palette(), w.outline.bar)
	middle := w.split("results", 0.56,
		container.NewVSplit(container.NewBorder(top, w.timeline.box, nil, nil, w.canvas), w.results.box))
	right := w.split("parameters", 0.56, container.NewVSplit(w.inspector, w.parameters.box))
	body := w.split("sidebar", 0.125, container.NewHSplit(container.NewGridWithColumns(1, w.sidebar.box, w.outline.box),
		w.split("inspector", 0.725, container.NewHSplit(middle, right))))
	w.frame.SetContent(container.NewBorder(w.banner.box, w.status.box, nil, nil, body))
	w.verify()
	w.refresh()
	w.frame.Canvas().Focus(w.canvas)
	w.tell("The model is imported", d.notes)
}

// Project implements editor.Host.
func (w *window) Project() *projects.Project { return cmp.Or(w.doc.trial, w.doc.project) }

// Problems implements editor.Host.
func (w *window) Problems() projects.Problems { return w.live.problems }

// Edit implements editor.Host.
func (w *window) Edit(step editor.Step, edit func(*projects.Project) error) error {
	return w.editAndGo(step, func(p *projects.Project, _ *place) error { return edit(p) })
}

// editAndGo makes an edit that may also take the user elsewhere.
func (w *window) editAndGo(step editor.Step, edit func(*projects.Project, *place) error) error {
	next := w.place
	before := w.Project()
	changed, err := w.doc.edit(step, w.place, func(p *projects.Project) error { return edit(p, &next) })
	if !changed {
		return err
	}
	if next != w.place {
		w.place = next
		w.canvas.Deselect()
	}
	w.refresh()
	// Only a new name can answer to an old reference. A paste that does so is a move.
	if step.Name == "rename" || strings.HasPrefix(step.Name, "add") || strings.HasPrefix(step.Name, "import") {
		if rebound := w.Project().Rebound(before); rebound != nil {
			w.ask("This name is still referred to", strings.Join(rebound, "\n"), choice{"Undo", func() {
				w.travel((*document).undo)
			}}, choice{text: "Keep"})
		}
	}
	return err
}

// askForCanvas shows a question of the canvas, which can always be cancelled.
func (w *window) askForCanvas(title, question string, options []editor.Option) {
	choices := []choice{{text: "Cancel"}}
	for _, option := range options {
		choices = append(choices, choice{option.Text, option.Act})
	}
	w.ask(title, question, choices...)
}

// Complain implements editor.Host.
func (w *window) Complain(err error) {
	if err != nil {
		w.status.complaint = editor.Sentence(firstLine(err))
		w.showStatus()
	}
}

// Ask implements editor.Host.
func (w *window) Ask(labels ...string) {
	for _, label := range labels {
		if w.inspector.Begin(label) {
			return
		}
	}
}

// Visit implements editor.Host.
func (w *window) Visit(model, node string) {
	if m := w.Project().Model(model); m != nil {
		w.visit(func(at *place) { at.toModel(w.Project(), model) })
		if slices.Contains(m.NodeIDs(), node) {
			w.canvas.GoTo(node)
		}
	}
}

func firstLine(err error) string {
	line, _, _ := strings.Cut(err.Error(), "\n")
	return line
}

// flush applies whatever is being typed, so that a command sees it.
func (w *window) flush() {
	if _, typing := w.frame.Canvas().Focused().(*widgets.Field); typing && w.doc != nil && !w.covered() {
		w.frame.Canvas().Focus(w.canvas)
	}
}

// covered reports whether a dialog or a menu lies over the window.
func (w *window) covered() bool { return w.frame.Canvas().Overlays().Top() != nil }

// visit takes the user to another model, analysis or parameter.
func (w *window) visit(change func(*place)) {
	w.flush()
	change(&w.place)
	w.canvas.Deselect()
	w.status.moveOn()
	w.refresh()
}

// rules returns those of the model shown, or nil if it cannot be drawn.
func (w *window) rules() editor.Rules {
	if m := w.Project().Model(w.place.model); m != nil {
		return editors[m.Kind]
	}
	return nil
}

// refresh brings every panel up to date with the document and the place.
func (w *window) refresh() {
	if w.status.about != w.Project() {
		// What was refused in another state of the project may be allowed in this one.
		w.status.about = w.Project()
		w.status.complaint = ""
		w.inspector.Forgive()
	}
	w.place.settle(w.Project())
	w.game.follow()
	w.canvas.ShowModel(w.place.model, w.rules(), w.timeline.values.Checked)
	w.outline.update()
	w.comparison.follow()
	w.banner.update()
	w.keepDraft()
	w.showTitle()
	w.menus.update()
	w.live.follow(w.Project(), w.place, w.focusNode(), w.timeline.moment())
	w.showProblems()
}

func (w *window) selectionChanged() {
	w.doc.settle()
	w.status.moveOn()
	w.refresh()
}

// focusNode returns the selected node if there is just one, or else the
// model's top unless the analysis shows that itself.
func (w *window) focusNode() string {
	if w.modelKind() != projects.FaultTree {
		return ""
	}
	if keys := w.canvas.Selection(); len(keys) == 1 && !keys[0].Edge {
		return keys[0].ID
	}
	if a := w.Project().Analysis(w.place.analysis); a != nil && a.Kind != "apportion" && a.Kind != "sweep" {
		return ""
	}
	if m := w.canvas.Model(); m != nil && len(m.Tops()) > 0 {
		return m.Tops()[0]
	}
	return ""
}

// showProblems updates all the panels that mark problems.
func (w *window) showProblems() {
	w.canvas.ShowProblems(w.Problems())
	w.sidebar.update()
	w.parameters.update()
	w.showInspector()
	w.showResults()
}

func (w *window) showResults() {
	w.results.update()
	w.live.draw(w.results.result, w.results.stale)
	w.timeline.update()
	w.showStatus()
}

// name is what the document is called.
func (w *window) name() string {
	if w.doc.path != "" {
		return filepath.Base(w.doc.path)
	}
	return cmp.Or(w.Project().Title, "Untitled")
}

func (w *window) showTitle() {
	title := w.name() + " - Ramify"
	if w.doc.unsaved() {
		title = "*" + title
	}
	if w.frame.Title() != title {
		w.frame.SetTitle(title)
	}
}
