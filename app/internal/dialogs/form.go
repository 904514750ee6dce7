package dialogs

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"ramify/widgets"
)

// A form's dialog has room for so many rows at the least, and scrolls beyond so many.
const (
	formRowHeight  = 32
	fewestFormRows = 8
	mostFormRows   = 14
	formWidth      = 540
)

// Form shows rows with buttons, and asks for the rows again after each change in them. Enter in a field takes
// the last choice.
func (d *Dialogs) Form(title string, rows func() []widgets.Row, choices ...Choice) {
	form := widgets.NewForm()
	var show func()
	thenShow := func(set func(string) error) func(string) error {
		if set == nil {
			return nil
		}
		return func(text string) error {
			defer show()
			return set(text)
		}
	}
	count := 0
	show = func() {
		now := rows()
		for _, row := range now {
			for i, input := range row.Inputs {
				row.Inputs[i].Type = thenShow(input.Type)
				row.Inputs[i].Finish = thenShow(input.Finish)
			}
		}
		count = len(now)
		form.SetRows(title, now)
	}
	show()
	height := formRowHeight * float32(min(max(count+1, fewestFormRows), mostFormRows))
	hide := d.Offer(title, container.NewGridWrap(fyne.NewSize(formWidth, height), form), choices...)
	show() // Wrapped text knows its height once it has its width.
	form.OnEscape = hide
	form.OnEnter = func() {
		hide()
		choices[len(choices)-1].Act()
	}
	if field, isText := form.First().(*widgets.Field); isText {
		d.frame.Canvas().Focus(field)
	}
}
