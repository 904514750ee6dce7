// Package stage gives a lesson in the window.
package stage

import (
	"context"
	"unicode"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
	"gonum.org/v1/plot/vg"

	"ramify/app/internal/document"
	"ramify/app/internal/workspace"
	"ramify/app/lesson"
	"ramify/app/report"
	"ramify/editor"
	"ramify/internal/figure"
	"ramify/internal/lists"
	"ramify/projects"
	"ramify/projects/examples"
	"ramify/widgets"
)

// Stage takes the window over for a lesson, which works on a copy of the project.
type Stage struct {
	widget.BaseWidget
	w          *workspace.Workspace
	first, now lesson.Lesson
	Slide      *lesson.Slide
	Solver     document.Runner
	raster     *canvas.Raster
	bar        *fyne.Container
	drag       func(x float64) lesson.Lesson
	// before is what the window showed.
	before fyne.CanvasObject
	menus  menuBar
	// left is set once it has given the window back.
	left bool
}

// Teach prepares the lesson on the tree shown, and hands its stage to begun.
func Teach(w *workspace.Workspace, menus menuBar, begun func(*Stage)) {
	p := w.Project()
	at := w.Place
	if !w.View().HasBranches {
		w.Complain(workspace.ErrNoTree)
		return
	}
	prepare(w, menus, begun, func(ctx context.Context) (lesson.Lesson, error) {
		return lesson.New(ctx, p, at.Model, at.Analysis)
	})
}

// TeachOn prepares the lesson on a kind of model: on the one shown, or else on the first of the project, or else on
// that of an example.
func TeachOn(kind, example string, w *workspace.Workspace, menus menuBar, begun func(*Stage)) {
	p := w.Project()
	isOfKind := func(m *projects.Model) bool { return m != nil && m.Kind == kind }
	m := p.Model(w.Place.Model)
	if !isOfKind(m) {
		m = lists.Find(p.Models, isOfKind)
	}
	prepare(w, menus, begun, func(ctx context.Context) (lesson.Lesson, error) {
		if m != nil {
			return lesson.New(ctx, p, m.ID, "")
		}
		other, _, err := examples.Open(examples.Prefix + example)
		if err != nil {
			return lesson.Lesson{}, err
		}
		return lesson.New(ctx, other, "", "")
	})
}

func prepare(
	w *workspace.Workspace, menus menuBar, begun func(*Stage), open func(context.Context) (lesson.Lesson, error),
) {
	w.Dialogs.Background("Preparing the lesson", func(ctx context.Context) (func(), error) {
		l, err := open(ctx)
		return func() { begun(newStage(w, menus, l)) }, err
	})
}

// menuBar is hidden while a lesson is presented.
type menuBar interface{ Restore() }

func newStage(w *workspace.Workspace, menus menuBar, l lesson.Lesson) *Stage {
	s := &Stage{
		menus:  menus,
		w:      w,
		first:  l,
		Slide:  &lesson.Slide{},
		Solver: document.NewRunner(w.Context, w.Post, nil),
		before: w.Frame.Content(),
	}
	s.raster = widgets.Painting(func(c vg.CanvasSizer) { s.Slide.Draw(c, widgets.Colours()) })
	s.ExtendBaseWidget(s)
	button := func(text string, icon fyne.Resource, key fyne.KeyName) fyne.CanvasObject {
		return widgets.FlatButton(text, icon, func() { widgets.Focus(s); s.TypedKey(&fyne.KeyEvent{Name: key}) })
	}
	s.bar = container.NewHBox(button("Back", theme.NavigateBackIcon(), fyne.KeyLeft),
		button("Next", theme.NavigateNextIcon(), fyne.KeyRight), button("Reset", theme.MediaReplayIcon(), fyne.KeyR),
		layout.NewSpacer(),
		button("Present", theme.ViewFullScreenIcon(), fyne.KeyF5),
		widgets.FlatButton("Exercises…", theme.QuestionIcon(), s.setExercises),
		widgets.FlatButton("Handout…", theme.DownloadIcon(), s.writeHandout),
		button("Leave", theme.CancelIcon(), fyne.KeyEscape))
	w.Frame.SetContent(container.NewBorder(nil, s.bar, nil, nil, s))
	w.Frame.Canvas().Focus(s)
	s.show(l)
	return s
}

func (s *Stage) show(l lesson.Lesson) {
	s.now = l
	s.Solver.Start(func(ctx context.Context) func() {
		slide, err := l.Slide(ctx)
		if err != nil {
			slide.Reading = editor.Sentence(figure.FirstLine(err)) + " R resets the values."
		}
		return func() {
			s.Slide = slide
			s.raster.Refresh()
		}
	})
}

// present fills the screen with the slide alone.
func (s *Stage) present(on bool) {
	widgets.SetVisible(s.bar, !on)
	s.w.Frame.SetFullScreen(on)
	if on {
		s.w.Frame.SetMainMenu(nil)
	} else {
		s.menus.Restore()
	}
	s.w.Frame.Content().Refresh()
	s.w.Frame.Canvas().Focus(s)
}

// Leave gives the window back, unless it has done so.
func (s *Stage) Leave() {
	if s.left {
		return
	}
	s.left = true
	s.Solver.Stop()
	s.w.Frame.SetContent(s.before)
	s.w.Frame.Canvas().Focus(s.w.Canvas)
}

// CreateRenderer implements fyne.Widget.
func (s *Stage) CreateRenderer() fyne.WidgetRenderer { return widget.NewSimpleRenderer(s.raster) }

// TypedKey implements fyne.Focusable.
func (s *Stage) TypedKey(e *fyne.KeyEvent) {
	switch presenting := !s.bar.Visible(); e.Name {
	case fyne.KeyRight, fyne.KeyPageDown, fyne.KeySpace:
		s.show(s.now.Go(1))
	case fyne.KeyLeft, fyne.KeyPageUp:
		s.show(s.now.Go(-1))
	case fyne.KeyUp:
		s.show(s.now.Nudge(1))
	case fyne.KeyDown:
		s.show(s.now.Nudge(-1))
	case fyne.KeyP:
		s.show(s.now.NextRate(1))
	case fyne.KeyR:
		s.show(s.first.Go(s.now.Step))
	case fyne.KeyF5, fyne.KeyF11:
		s.present(!presenting)
	case fyne.KeyEscape:
		if presenting {
			s.present(false)
		} else {
			s.Leave()
		}
	}
}

// TypedRune implements fyne.Focusable.
// The handout is asked for here, as a key that opens a dialog would also be typed into it.
func (s *Stage) TypedRune(letter rune) {
	if unicode.ToLower(letter) == 'h' {
		s.writeHandout()
	}
}

func (s *Stage) writeHandout() { s.write("handout", s.now.Handout) }

func (s *Stage) write(name string, compose func(context.Context) (*report.Document, error)) {
	s.w.ExportSlowly(name, name, []string{".pdf", ".docx", ".html"},
		func(ctx context.Context, format string) ([]byte, error) {
			d, err := compose(ctx)
			if err != nil {
				return nil, err
			}
			return d.Export(format)
		})
}

// FocusGained implements fyne.Focusable.
func (s *Stage) FocusGained() {}

// FocusLost implements fyne.Focusable.
func (s *Stage) FocusLost() {}

// Dragged implements fyne.Draggable.
func (s *Stage) Dragged(e *fyne.DragEvent) {
	widgets.Focus(s)
	if s.drag == nil {
		s.drag = s.Slide.Grab(s.now, float64(e.Position.X-e.Dragged.DX), float64(e.Position.Y-e.Dragged.DY))
	}
	s.show(s.drag(float64(e.Position.X)))
}

// DragEnd implements fyne.Draggable.
func (s *Stage) DragEnd() { s.drag = nil }

// Tapped implements fyne.Tappable.
func (s *Stage) Tapped(e *fyne.PointEvent) {
	s.Dragged(&fyne.DragEvent{PointEvent: *e})
	s.DragEnd()
}
