// Package app is the window. It only wires: the panels, the open document and the solving that follows each
// edit are in the packages under internal.
package app

import (
	"context"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"ramify/app/internal/dialogs"
	"ramify/app/internal/document"
	"ramify/app/internal/files"
	"ramify/app/internal/inspector"
	"ramify/app/internal/navigation"
	"ramify/app/internal/playback"
	"ramify/app/internal/recovery"
	"ramify/app/internal/results"
	"ramify/app/internal/review"
	"ramify/app/internal/stage"
	"ramify/app/internal/study"
	"ramify/app/internal/tables"
	"ramify/app/internal/workspace"
	"ramify/assets"
	"ramify/internal/lists"
	"ramify/widgets"
)

// Run shows the window until it is closed: on the project in a file or in
// example:NAME, or on the start screen if source is empty. newApp is called
// only once the project has been read.
func Run(newApp func() fyne.App, source string) error {
	var d *document.Document
	if source != "" {
		var err error
		d, err = document.Open(source)
		if err != nil {
			return err
		}
	}
	w := newWindow(newApp(), fyne.Do, recovery.Folder())
	defer w.files.Drafts.Close()
	w.adopt(d)
	w.files.OfferRecovery()
	w.Frame.ShowAndRun()
	return nil
}

// window holds the panels, and keeps them in step with the workspace.
type window struct {
	*workspace.Workspace
	files *files.Files
	menus *menus
	// An analysis that has taken longer than patience waits for Run after an edit.
	patience time.Duration
	// stage is the last lesson that was given.
	stage *stage.Stage
	// stop is the panel that was last given the keyboard.
	stop int
	// second is the window of the results, while they have their own.
	second fyne.Window
	// splits are those between the panels, by the names under which they are remembered.
	splits map[string]*container.Split

	// The panels are made afresh for each document.
	timeline   *playback.Timeline
	sidebar    *navigation.Sidebar
	banner     *review.Banner
	outline    *navigation.Outline
	inspector  *inspector.Inspector
	parameters *navigation.ParameterList
	results    *results.Panel
	tables     *tables.Panel
	status     *results.StatusBar
}

func newWindow(a fyne.App, post func(func()), drafts string) *window {
	a.SetIcon(fyne.NewStaticResource("icon.png", assets.Icon))
	a.Settings().SetTheme(widgets.Theme{Variant: a.Preferences().String("theme")})
	frame := a.NewWindow("Ramify")
	w := &window{patience: 2 * time.Second}
	ctx := study.WithCache(context.Background())
	w.Workspace = &workspace.Workspace{
		Context:       ctx,
		App:           a,
		Frame:         frame,
		Dialogs:       dialogs.New(ctx, a, frame, post),
		Post:          post,
		Refresh:       w.updateAll,
		ShowResults:   w.updateResults,
		ShowInspector: w.showInspector,
		ShowStatus:    func() { w.status.Update(w.results) },
		Announce:      func(news string, alarm bool) { w.banner.Say(news, alarm) },
	}
	w.Frame.Canvas().SetOnTypedKey(func(key *fyne.KeyEvent) {
		if key.Name == fyne.KeyF1 {
			w.openManual(w.helpPage())
		}
	})
	w.files = files.New(w.Workspace, drafts, w.adopt)
	w.menus = &menus{w: w}
	frame.SetPadded(false)
	frame.Resize(w.rememberedSize("", usualSize))
	frame.SetCloseIntercept(w.quit)
	frame.SetOnDropped(func(_ fyne.Position, dropped []fyne.URI) {
		if paths := lists.Map(dropped, fyne.URI.Path); len(paths) > 0 {
			w.Dialogs.ShowError("The project cannot be opened", w.files.OpenAll(paths[0], paths[1:]...))
		}
	})
	return w
}

// adopt shows a document, or the start screen if there is none.
func (w *window) adopt(d *document.Document) {
	if w.Doc != nil {
		w.Flush()
		w.Live.Stop()
		w.timeline.Game.End()
		w.results.Comparison.Solver.Stop()
		w.rememberPanels()
	}
	w.stage = nil
	if d == nil {
		w.Doc = nil
		w.closeSecond()
		w.files.Drafts.Keep(nil, "")
		w.Frame.SetTitle("Ramify")
		w.Frame.SetContent(w.startScreen())
		w.menus.update()
		return
	}
	w.files.Remember(d.Path)
	w.Begin(d, document.NewLive(w.Context, d, w.Post, w.patience, document.Listener{
		OnProblems: w.updateProblems,
		OnSolved: func() {
			w.inspector.Show()
			w.updateResults()
		},
		OnResults:    w.updateResults,
		OnProgress:   w.ShowStatus,
		OnUnverified: func() { w.banner.Say("", false) },
	}))
	w.makePanels()
	w.arrangePanels()
	w.banner.Verify()
	w.updateAll()
	w.Frame.Canvas().Focus(w.Canvas)
	w.Dialogs.Tell("The model is imported", d.Notes)
}

func (w *window) makePanels() {
	w.timeline = playback.NewTimeline(w.Workspace)
	w.results = results.NewPanel(w.Workspace, w.timeline.Game, w.files.WriteChanges)
	w.tables = tables.NewPanel(w.Workspace)
	w.banner = review.NewBanner(w.Workspace, func() { w.results.ShowProblems() })
	w.sidebar = navigation.NewSidebar(w.Workspace)
	w.outline = navigation.NewOutline(w.Workspace)
	w.inspector = &inspector.Inspector{Workspace: w.Workspace}
	w.parameters = navigation.NewParameterList(w.Workspace)
	w.status = results.NewStatusBar(w.Workspace)
}

// updateAll brings every panel up to date with the document and the place.
func (w *window) updateAll() {
	w.Settle()
	w.timeline.Follow()
	w.Canvas.ShowModel(w.Place.Model, w.View().Rules, w.ShowsValues)
	w.outline.Update()
	w.results.Comparison.Follow()
	w.banner.Update()
	w.files.KeepDraft()
	w.showTitle()
	w.menus.update()
	chosen := results.ChosenFigures(w.App.Preferences())
	w.Live.Frequencies = chosen == results.Frequencies || chosen == results.Both
	w.Live.Follow(w.Place, w.focusNode(), w.Moment)
	w.updateProblems()
	w.Canvas.OpenReadably()
}

// focusNode returns the selected node if there is just one, or else the
// model's top unless the analysis shows that itself.
func (w *window) focusNode() string {
	if !w.View().HasBranches {
		return ""
	}
	if keys := w.Canvas.Selection(); len(keys) == 1 && !keys[0].Edge {
		return keys[0].ID
	}
	if a := w.Project().Analysis(w.Place.Analysis); a != nil && !study.KindNamed(a.Kind).LacksTop {
		return ""
	}
	if tops := w.Canvas.Model().Tops(); len(tops) > 0 {
		return tops[0]
	}
	return ""
}

// updateProblems updates all the panels that mark problems.
func (w *window) updateProblems() {
	w.Canvas.ShowProblems(w.Problems())
	w.sidebar.Update()
	w.parameters.Update()
	w.inspector.Show()
	w.updateResults()
}

func (w *window) updateResults() {
	w.results.Update()
	w.results.DrawValues()
	w.updateTables()
	w.timeline.Update(w.results.Result)
	w.ShowStatus()
}

func (w *window) showTitle() {
	title := w.Name() + " - Ramify"
	if w.Doc.Unsaved() {
		title = "*" + title
	}
	if w.Frame.Title() != title {
		w.Frame.SetTitle(title)
	}
}
