package app

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/dialog"
	"fyne.io/fyne/v2/widget"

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
}

// TypedKey implements fyne.Focusable.
func (b *choiceButton) TypedKey(e *fyne.KeyEvent) {
	switch e.Name {
	case fyne.KeyReturn, fyne.KeyEnter, fyne.KeySpace:
		b.OnTapped()
	case fyne.KeyEscape:
		b.dismiss()
	}
}

// ask shows a message with buttons. The last is the one advised.
func (w *window) ask(title, message string, choices ...choice) {
	text := &widget.Label{Text: message, Wrapping: fyne.TextWrapWord, Selectable: true}
	d := dialog.NewCustomWithoutButtons(title, text, w.frame)
	var buttons []fyne.CanvasObject
	var last *choiceButton
	for _, c := range choices {
		last = &choiceButton{dismiss: d.Hide}
		last.Text, last.OnTapped = c.text, func() {
			if d.Hide(); c.act != nil {
				c.act()
			}
		}
		last.ExtendBaseWidget(last)
		buttons = append(buttons, last)
	}
	last.Importance = widget.HighImportance
	d.SetButtons(buttons)
	d.Show()
	for range 2 { // The text knows its height once it has its width.
		d.Resize(fyne.NewSize(520, 0))
	}
	w.frame.Canvas().Focus(last)
}

func (w *window) report(title string, err error) {
	if err != nil {
		w.ask(title, widgets.FirstLines(err.Error(), 12), choice{text: "OK"})
	}
}
