package app

import (
	"context"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/dialog"
	"fyne.io/fyne/v2/widget"

	"ramify/app/internal/study"
	"ramify/internal/progress"
	"ramify/widgets"
)

// choice is a button of a dialog. It closes the dialog before it acts.
type choice struct {
	text string
	act  func()
}

// choiceButton answers Enter and Escape, which Fyne's buttons do not.
type choiceButton struct {
	widget.Button
	dismiss func()
	// scroll, if it is set, follows the arrow keys.
	scroll *container.Scroll
}

// TypedKey implements fyne.Focusable.
func (b *choiceButton) TypedKey(e *fyne.KeyEvent) {
	switch e.Name {
	case fyne.KeyReturn, fyne.KeyEnter, fyne.KeySpace:
		b.OnTapped()
	case fyne.KeyEscape:
		b.dismiss()
	case fyne.KeyDown, fyne.KeyUp:
		if b.scroll != nil {
			b.scroll.Scrolled(&fyne.ScrollEvent{
				Scrolled: fyne.Delta{DY: map[bool]float32{true: 60, false: -60}[e.Name == fyne.KeyUp]},
			})
		}
	}
}

// ask shows a message with buttons. The last is the one advised.
func (w *window) ask(title, message string, choices ...choice) {
	const width, most = 560, 440
	text := &widget.Label{Text: message, Wrapping: fyne.TextWrapWord, Selectable: true}
	text.Resize(fyne.NewSize(width, text.MinSize().Height)) // It knows its height once it has its width.
	scroll := container.NewVScroll(text)
	scroll.SetMinSize(fyne.NewSize(width, min(text.MinSize().Height+4, most)))
	w.offer(title, scroll, choices...)
}

// offer shows anything with buttons, and returns a way to close it.
func (w *window) offer(title string, content fyne.CanvasObject, choices ...choice) (hide func()) {
	d := dialog.NewCustomWithoutButtons(title, content, w.frame)
	focused := w.frame.Canvas().Focused()
	d.SetOnClosed(func() {
		if !w.covered() && focused != nil && w.frame.Canvas().Focused() == nil {
			w.frame.Canvas().Focus(focused)
		}
	})
	var buttons []fyne.CanvasObject
	var last *choiceButton
	for _, c := range choices {
		last = &choiceButton{dismiss: d.Hide}
		last.scroll, _ = content.(*container.Scroll)
		if len(choices) == 1 {
			last.dismiss = func() { last.OnTapped() }
		}
		last.Text, last.OnTapped = c.text, func() {
			d.Hide()
			if c.act != nil {
				c.act()
			}
		}
		last.ExtendBaseWidget(last)
		buttons = append(buttons, last)
	}
	last.Importance = widget.HighImportance
	d.SetButtons(buttons)
	d.Show()
	w.frame.Canvas().Focus(last)
	return d.Hide
}

// background does long work off the window's thread, behind a dialog that can cancel it. What it returns is then run,
// unless it fails.
func (w *window) background(title string, work func(ctx context.Context) (then func(), err error)) {
	bar := widget.NewProgressBar()
	hide := w.offer(title, container.NewGridWrap(fyne.NewSize(360, 24), bar), choice{"Cancel", w.errand.stop})
	w.errand.start(func(ctx context.Context) func() {
		shown := time.Now()
		then, err := guarded(progress.With(ctx, func(done float64) {
			if time.Since(shown) > grace {
				shown = time.Now()
				w.post(func() { bar.SetValue(done) })
			}
		}), work)
		return func() {
			hide()
			if err != nil {
				w.report(title+" failed", err)
			} else {
				then()
			}
		}
	})
}

// guarded keeps a panic from ending the window.
func guarded(ctx context.Context, work func(context.Context) (func(), error)) (then func(), err error) {
	defer study.Contain(&err)
	return work(ctx)
}

func (w *window) report(title string, err error) {
	if err != nil {
		w.ask(title, widgets.FirstLines(err.Error(), 12), choice{text: "OK"})
	}
}
