package navigation

import (
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/widget"

	"ramify/app/internal/document"
	"ramify/internal/surface"
	"ramify/widgets"
)

type parameterRow struct {
	widget.BaseWidget
	list   *ParameterList
	line   parameterLine
	slider *widgets.Slider
}

func newParameterRow(l *ParameterList) *parameterRow {
	r := &parameterRow{list: l, slider: widgets.NewSlider()}
	r.slider.OnMoved = func(x float64) { l.slide(r.line, x) }
	r.slider.OnSettled = l.release
	r.ExtendBaseWidget(r)
	return r
}

func (r *parameterRow) show(line parameterLine) {
	r.line = line
	r.slider.Number = line.number
	r.slider.Range = line.span
	r.Refresh()
}

// CreateRenderer implements fyne.Widget.
func (r *parameterRow) CreateRenderer() fyne.WidgetRenderer {
	back := canvas.NewRectangle(color.Transparent)
	name := canvas.NewText("", nil)
	formula := canvas.NewText("", nil)
	value := canvas.NewText("", nil)
	value.Alignment = fyne.TextAlignTrailing
	arrange := func(size fyne.Size) {
		colours := widgets.Colours()
		left := max(size.Width*0.3, 60)
		right := float32(86)
		write := func(t *canvas.Text, text string, ink color.NRGBA, x, width float32) {
			if r.line.faulty {
				ink = colours.Danger
			}
			t.Text = surface.Shorten(text, float64(width), 12, false)
			t.Color = ink
			t.TextSize = 12
			widgets.Place(t, x, 0, width, size.Height)
			t.Refresh()
		}
		back.FillColor = colours.Panel
		back.Resize(size)
		back.Refresh()
		ink := colours.Ink
		name.TextStyle.Bold = r.line.selected
		if r.line.selected {
			ink = colours.Accent
		}
		write(name, r.line.name, ink, 6, left-6)
		write(formula, r.line.formula, colours.Faint, left+6, size.Width-left-right-6)
		write(value, r.line.text, ink, size.Width-right, right-8)
		widgets.SetVisible(r.slider, r.line.slides)
		widgets.Place(r.slider, left, 0, size.Width-left-right, size.Height)
	}
	return &widgets.Renderer{
		Parts: []fyne.CanvasObject{back, name, formula, r.slider, value},
		Least: func() fyne.Size { return fyne.NewSize(220, 22) }, Arrange: arrange,
		Update: func() {
			arrange(r.Size())
			r.slider.Refresh()
		},
	}
}

// Tapped implements fyne.Tappable.
func (r *parameterRow) Tapped(e *fyne.PointEvent) {
	w, name := r.list.w, r.line.name
	w.GoTo(func(at *document.Place) {
		at.Subject = "parameter"
		at.Parameter = name
	})
	if e.Position.X > r.Size().Width/2 {
		w.Ask("Value")
	}
}

// TappedSecondary implements fyne.SecondaryTappable.
func (r *parameterRow) TappedSecondary(e *fyne.PointEvent) {
	name := r.line.name
	widgets.ShowMenu(r, e.AbsolutePosition, []*fyne.MenuItem{
		fyne.NewMenuItem("Delete", func() { r.list.w.DeleteParameter(name) }),
	})
}
