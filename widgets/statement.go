package widgets

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/widget"
)

// statement is text that wraps, with small print below it while the pointer is on it.
type statement struct {
	widget.BaseWidget
	text, help *widget.Label
	// onResized is called when the small print comes or goes.
	onResized func()
}

func newStatement(onResized func()) *statement {
	s := &statement{text: &widget.Label{Wrapping: fyne.TextWrapWord}, help: Note(""), onResized: onResized}
	s.help.Importance = widget.HighImportance
	s.help.Hide()
	s.ExtendBaseWidget(s)
	return s
}

func (s *statement) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(container.NewVBox(s.text, s.help))
}

func (s *statement) showHelp(isPointedAt bool) {
	s.help.Resize(fyne.NewSize(s.Size().Width, 0)) // Its height follows from its width.
	SetVisible(s.help, isPointedAt && s.help.Text != "")
	s.Refresh()
	s.onResized()
}

func (s *statement) MouseIn(*desktop.MouseEvent)    { s.showHelp(true) }
func (s *statement) MouseMoved(*desktop.MouseEvent) {}
func (s *statement) MouseOut()                      { s.showHelp(false) }
