package widgets

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/widget"

	"ramify/assets"
)

// Veil dims what lies under it, to show that it is out of date.
type Veil struct{ widget.BaseWidget }

// NewVeil returns a veil that is lifted.
func NewVeil() *Veil {
	v := &Veil{}
	v.Hidden = true
	v.ExtendBaseWidget(v)
	return v
}

// Set lowers or lifts the veil.
func (v *Veil) Set(lowered bool) { SetVisible(v, lowered) }

// CreateRenderer implements fyne.Widget.
func (v *Veil) CreateRenderer() fyne.WidgetRenderer {
	cloth := canvas.NewRectangle(assets.Veil(Colours().Panel, 0.7))
	return &Renderer{
		Parts: []fyne.CanvasObject{cloth}, Least: cloth.MinSize, Arrange: cloth.Resize,
		Update: func() {
			cloth.FillColor = assets.Veil(Colours().Panel, 0.7)
			cloth.Refresh()
		},
	}
}
