package app

import (
	"context"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
	"gonum.org/v1/plot/vg"

	"ramify/app/lesson"
	"ramify/editor"
	"ramify/projects"
	"ramify/widgets"
)

// stage takes the window over for a lesson, which works on a copy of the project.
type stage struct {
	widget.BaseWidget
	w          *window
	first, now lesson.Lesson
	slide      *lesson.Slide
	solver     runner
	raster     *canvas.Raster
	bar        *fyne.Container
	drag       func(x float64) lesson.Lesson
	// before is what the window showed.
	before fyne.CanvasObject
}

func (w *window) teach() {
	p := w.Project()
	at := w.place
	if w.modelKind() != projects.FaultTree {
		w.Complain(errNoTree)
		return
	}
	w.background("Preparing the lesson", func(ctx context.Context) (func(), error) {
		l, err := lesson.New(ctx, p, at.model, at.analysis)
		return func() { w.stage = newStage(w, l) }, err
	})
}

func newStage(w *window, l lesson.Lesson) *stage {
	s := &stage{
		w:      w,
		first:  l,
		slide:  &lesson.Slide{},
		solver: runner{post: w.post, late: func() {}},
		before: w.frame.Content(),
	}
	s.raster = widgets.Painting(func(c vg.CanvasSizer) { s.slide.Draw(c, widgets.Colours()) })
	s.ExtendBaseWidget(s)
	button := func(text string, icon fyne.Resource, key fyne.KeyName) fyne.CanvasObject {
		return widgets.FlatButton(text, icon, func() { widgets.Focus(s); s.TypedKey(&fyne.KeyEvent{Name: key}) })
	}
	s.bar = container.NewHBox(button("Back", theme.NavigateBackIcon(), fyne.KeyLeft),
		button("Next", theme.NavigateNextIcon(), fyne.KeyRight), button("Reset", theme.MediaReplayIcon(), fyne.KeyR),
		layout.NewSpacer(),
		button("Present", theme.ViewFullScreenIcon(), fyne.KeyF5), button("Handout…", theme.DownloadIcon(), fyne.KeyH),
		button("Leave", theme.CancelIcon(), fyne.KeyEscape))
	w.frame.SetContent(container.NewBorder(nil, s.bar, nil, nil, s))
	w.frame.Canvas().Focus(s)
	s.show(l)
	return s
}

func (s *stage) show(l lesson.Lesson) {
	s.now = l
	s.solver.start(func(ctx context.Context) func() {
		slide, err := l.Slide(ctx)
		if err != nil {
			slide.Reading = editor.Sentence(firstLine(err)) + " R resets the values."
		}
		return func() {
			s.slide = slide
			s.raster.Refresh()
		}
	})
}

// present fills the screen with the slide alone.
func (s *stage) present(on bool) {
	widgets.SetVisible(s.bar, !on)
	s.w.frame.SetFullScreen(on)
	if on {
		s.w.frame.SetMainMenu(nil)
	} else {
		s.w.menus.state = ""
		s.w.menus.update()
	}
	s.w.frame.Content().Refresh()
	s.w.frame.Canvas().Focus(s)
}

func (s *stage) leave() {
	s.solver.stop()
	s.w.stage = nil
	s.w.frame.SetContent(s.before)
	s.w.frame.Canvas().Focus(s.w.canvas)
}

// CreateRenderer implements fyne.Widget.
func (s *stage) CreateRenderer() fyne.WidgetRenderer { return widget.NewSimpleRenderer(s.raster) }

// TypedKey implements fyne.Focusable.
func (s *stage) TypedKey(e *fyne.KeyEvent) {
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
	case fyne.KeyH:
		l := s.now
		s.w.exportSlowly("handout", "handout", []string{".pdf", ".html"},
			func(ctx context.Context, format string) ([]byte, error) {
				d, err := l.Handout(ctx)
				if err != nil {
					return nil, err
				}
				return d.Export(format)
			})
	case fyne.KeyEscape:
		if presenting {
			s.present(false)
		} else {
			s.leave()
		}
	}
}

// TypedRune implements fyne.Focusable.
func (s *stage) TypedRune(rune) {}

// FocusGained implements fyne.Focusable.
func (s *stage) FocusGained() {}

// FocusLost implements fyne.Focusable.
func (s *stage) FocusLost() {}

// Dragged implements fyne.Draggable.
func (s *stage) Dragged(e *fyne.DragEvent) {
	widgets.Focus(s)
	if s.drag == nil {
		s.drag = s.slide.Grab(s.now, float64(e.Position.X-e.Dragged.DX), float64(e.Position.Y-e.Dragged.DY))
	}
	s.show(s.drag(float64(e.Position.X)))
}

// DragEnd implements fyne.Draggable.
func (s *stage) DragEnd() { s.drag = nil }

// Tapped implements fyne.Tappable.
func (s *stage) Tapped(e *fyne.PointEvent) {
	s.Dragged(&fyne.DragEvent{PointEvent: *e})
	s.DragEnd()
}
