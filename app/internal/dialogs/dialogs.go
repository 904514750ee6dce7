// Package dialogs asks questions, picks files and shows the progress of long work, over a window.
package dialogs

import (
	"context"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/dialog"
	"fyne.io/fyne/v2/widget"

	"cmp"
	"fmt"
	"path/filepath"
	"strings"
	"unicode"

	"ramify/app/internal/document"
	"ramify/app/internal/study"
	"ramify/editor"
	"ramify/internal/atomicfile"
	"ramify/internal/progress"
	"ramify/internal/surface"
	"ramify/widgets"
)

// Dialogs shows them over a window.
type Dialogs struct {
	app   fyne.App
	frame fyne.Window
	// post runs a function on the window's thread.
	post func(func())
	// Work is the work behind a dialog, while there is some.
	Work document.Runner
}

func New(base context.Context, app fyne.App, frame fyne.Window, post func(func())) *Dialogs {
	return &Dialogs{app: app, frame: frame, post: post, Work: document.NewRunner(base, post, nil)}
}

// Choice is a button of a dialog. It closes the dialog before it acts.
type Choice struct {
	Text string
	Act  func()
}

// ChoiceButton answers Enter and Escape, which Fyne's buttons do not.
type ChoiceButton struct {
	widget.Button
	dismiss func()
	// scroll, if it is set, follows the arrow keys.
	scroll *container.Scroll
}

// TypedKey implements fyne.Focusable.
func (b *ChoiceButton) TypedKey(e *fyne.KeyEvent) {
	switch e.Name {
	case fyne.KeyReturn, fyne.KeyEnter, fyne.KeySpace:
		b.OnTapped()
	case fyne.KeyEscape:
		b.dismiss()
	case fyne.KeyUp:
		b.scrollBy(scrollStep)
	case fyne.KeyDown:
		b.scrollBy(-scrollStep)
	}
}

// An arrow key scrolls a long message by three lines.
const scrollStep = 60

func (b *ChoiceButton) scrollBy(distance float32) {
	if b.scroll != nil {
		b.scroll.Scrolled(&fyne.ScrollEvent{Scrolled: fyne.Delta{DY: distance}})
	}
}

// Ask shows a message with buttons. The last is the one advised.
func (d *Dialogs) Ask(title, message string, choices ...Choice) {
	const width, most = 560, 440
	text := &widget.Label{Text: message, Wrapping: fyne.TextWrapWord, Selectable: true}
	text.Resize(fyne.NewSize(width, text.MinSize().Height)) // It knows its height once it has its width.
	scroll := container.NewVScroll(text)
	scroll.SetMinSize(fyne.NewSize(width, min(text.MinSize().Height+4, most)))
	d.Offer(title, scroll, choices...)
}

// Offer shows anything with buttons, and returns a way to close it.
func (d *Dialogs) Offer(title string, content fyne.CanvasObject, choices ...Choice) (hide func()) {
	box := dialog.NewCustomWithoutButtons(title, content, d.frame)
	focused := d.frame.Canvas().Focused()
	box.SetOnClosed(func() {
		if !d.Covered() && focused != nil && d.frame.Canvas().Focused() == nil {
			d.frame.Canvas().Focus(focused)
		}
	})
	var buttons []fyne.CanvasObject
	var last *ChoiceButton
	for _, c := range choices {
		last = &ChoiceButton{dismiss: box.Hide}
		last.scroll, _ = content.(*container.Scroll)
		if len(choices) == 1 {
			last.dismiss = func() { last.OnTapped() }
		}
		last.Text = c.Text
		last.OnTapped = func() {
			box.Hide()
			if c.Act != nil {
				c.Act()
			}
		}
		last.ExtendBaseWidget(last)
		buttons = append(buttons, last)
	}
	last.Importance = widget.HighImportance
	box.SetButtons(buttons)
	box.Show()
	d.frame.Canvas().Focus(last)
	return box.Hide
}

// Background does long work off the window's thread, behind a dialog that can cancel it. What it returns is then run,
// unless it fails.
func (d *Dialogs) Background(title string, work func(ctx context.Context) (then func(), err error)) {
	bar := widget.NewProgressBar()
	hide := d.Offer(title, container.NewGridWrap(fyne.NewSize(360, 24), bar), Choice{"Cancel", d.Work.Stop})
	d.Work.Start(func(ctx context.Context) func() {
		shown := time.Now()
		then, err := guarded(progress.With(ctx, func(done float64) {
			if time.Since(shown) > document.Grace {
				shown = time.Now()
				d.post(func() { bar.SetValue(done) })
			}
		}), work)
		return func() {
			hide()
			if err != nil {
				d.ShowError(title+" failed", err)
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

func (d *Dialogs) ShowError(title string, err error) {
	if err != nil {
		d.Ask(title, widgets.FirstLines(err.Error(), 12), Choice{Text: "OK"})
	}
}

// Covered reports whether a dialog or a menu lies over the window.
func (d *Dialogs) Covered() bool { return d.frame.Canvas().Overlays().Top() != nil }

func (d *Dialogs) Pick(title, name string, endings []string, chosen func(path string) error) {
	picker := &widgets.Picker{
		Title:    title,
		Folder:   d.app.Preferences().String("folder"),
		Name:     name,
		Endings:  endings,
		OnChosen: chosen,
	}
	picker.Show(d.frame)
}

// FileName makes a title fit to name a file on any system.
func FileName(title string) string {
	words := strings.FieldsFunc(title, func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '_' && r != '.'
	})
	return cmp.Or(strings.Join(words, "-"), "untitled")
}

// Export asks where to write a picture or a table.
func (d *Dialogs) Export(what, name string, endings []string, render func(format string) ([]byte, error)) {
	d.Pick("Export the "+what, FileName(name)+endings[0], endings, func(path string) error {
		data, err := render(surface.Extension(path))
		if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		d.app.Preferences().SetString("folder", filepath.Dir(path))
		return atomicfile.Write(path, data)
	})
}

// Tell lists what an import or an export could not carry over.
func (d *Dialogs) Tell(title string, notes []string) {
	const most = 12
	var lines []string
	for _, note := range notes[:min(len(notes), most)] {
		lines = append(lines, "• "+editor.Sentence(note))
	}
	if len(notes) > most {
		lines = append(lines, fmt.Sprintf("And %d more, which \"ramify check\" lists.", len(notes)-most))
	}
	if lines != nil {
		d.Ask(title, strings.Join(lines, "\n"), Choice{Text: "OK"})
	}
}

func Heading(text string) *widget.Label {
	return &widget.Label{Text: text, TextStyle: fyne.TextStyle{Bold: true}}
}
