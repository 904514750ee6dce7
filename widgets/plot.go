package widgets

import (
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
	"gonum.org/v1/plot/vg"

	"ramify/widgets/chart"
)

// Plot shows a chart, and the values under the pointer.
type Plot struct {
	widget.BaseWidget
	Chart *chart.Chart
	// Least is its least size.
	Least fyne.Size
	// Menu is shown on a secondary click.
	Menu []*fyne.MenuItem
	// OnPicked is given the label of a bar that is clicked.
	OnPicked func(label string)

	frame   *chart.Frame
	dot     *canvas.Circle
	plate   *canvas.Rectangle
	readOut *canvas.Text
}

// NewPlot returns a plot with no chart.
func NewPlot() *Plot {
	p := &Plot{
		Least:   fyne.NewSize(150, 110),
		dot:     canvas.NewCircle(color.Transparent),
		plate:   canvas.NewRectangle(color.Transparent),
		readOut: canvas.NewText("", color.Black),
	}
	p.ExtendBaseWidget(p)
	return p
}

// CreateRenderer implements fyne.Widget.
func (p *Plot) CreateRenderer() fyne.WidgetRenderer {
	raster := Painting(func(c vg.CanvasSizer) {
		p.frame = nil
		if p.Chart != nil {
			p.frame = p.Chart.Draw(c, Colours())
		}
	})
	p.MouseOut()
	return &Renderer{
		Parts:   []fyne.CanvasObject{raster, p.dot, p.plate, p.readOut},
		Least:   func() fyne.Size { return p.Least },
		Arrange: raster.Resize,
		Update: func() {
			p.MouseOut()
			raster.Refresh()
		},
	}
}

// MouseIn implements desktop.Hoverable.
func (p *Plot) MouseIn(e *desktop.MouseEvent) { p.MouseMoved(e) }

// MouseMoved implements desktop.Hoverable.
func (p *Plot) MouseMoved(e *desktop.MouseEvent) {
	size := p.Size()
	point, text := p.frame.ReadOut(vg.Point{X: vg.Length(e.Position.X), Y: vg.Length(size.Height - e.Position.Y)})
	if text == "" {
		p.MouseOut()
		return
	}
	colours := Colours()
	x := float32(point.X)
	y := size.Height - float32(point.Y)
	p.dot.FillColor = colours.Paper
	p.dot.StrokeColor = colours.Ink
	p.dot.StrokeWidth = 2
	p.plate.FillColor = colours.Ink
	p.plate.CornerRadius = 4
	p.readOut.Text = text
	p.readOut.Color = colours.Paper
	p.readOut.TextSize = theme.CaptionTextSize()
	Place(p.dot, x-4, y-4, 8, 8)
	room := p.readOut.MinSize().AddWidthHeight(12, 6)
	x = max(min(x+8, size.Width-room.Width), 0)
	y = y - room.Height - 8
	if y < 0 {
		y += room.Height + 16
	}
	Place(p.plate, x, y, room.Width, room.Height)
	Place(p.readOut, x+6, y+3, room.Width-12, room.Height-6)
	for _, part := range []fyne.CanvasObject{p.dot, p.plate, p.readOut} {
		part.Show()
		part.Refresh()
	}
}

// MouseOut implements desktop.Hoverable.
func (p *Plot) MouseOut() {
	for _, part := range []fyne.CanvasObject{p.dot, p.plate, p.readOut} {
		SetVisible(part, false)
	}
}

// TappedSecondary implements fyne.SecondaryTappable.
func (p *Plot) TappedSecondary(e *fyne.PointEvent) { ShowMenu(p, e.AbsolutePosition, p.Menu) }

// Tapped implements fyne.Tappable.
func (p *Plot) Tapped(e *fyne.PointEvent) {
	if label := p.frame.BarAt(vg.Length(p.Size().Height - e.Position.Y)); label != "" && p.OnPicked != nil {
		p.OnPicked(label)
	}
}
