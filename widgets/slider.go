package widgets

import (
	"image/color"
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/widget"
	"gonum.org/v1/plot/vg"

	"ramify/assets"
	"ramify/internal/figure"
	"ramify/solvers/fuzzy"
)

// Range is the stretch of values that a slider covers.
type Range struct {
	Low, High float64
	// Log spaces the values by equal ratios, and Whole allows whole numbers only.
	Log, Whole bool
	// Steps, if it is positive, parts the range into so many, and allows only their ends.
	Steps float64
}

// Around returns a range that has n in its middle: logarithmic if n is
// positive, as rates and times are.
func Around(n fuzzy.Number) Range {
	if n[0] > 0 {
		reach := max(30, 3*n[3]/n.Middle(), 3*n.Middle()/n[0])
		return Range{Low: n.Middle() / reach, High: n.Middle() * reach, Log: true}
	}
	reach := 2 * max(-n[0], n[3])
	if reach == 0 {
		reach = 1
	}
	if n[0] < 0 {
		return Range{Low: -reach, High: reach}
	}
	return Range{High: reach}
}

// Share returns how far along the range x lies, from 0 to 1 if it is within it.
func (r Range) Share(x float64) float64 {
	if r.Log {
		return math.Log(max(x, 1e-300)/r.Low) / math.Log(r.High/r.Low)
	}
	return (x - r.Low) / (r.High - r.Low)
}

func (r Range) at(share float64) float64 {
	share = min(max(share, 0), 1)
	if r.Steps > 0 {
		share = math.Round(share*r.Steps) / r.Steps
	}
	x := r.Low + share*(r.High-r.Low)
	switch {
	case r.Whole:
		return math.Round(x)
	case r.Log:
		x = r.Low * math.Pow(r.High/r.Low, share)
	}
	if r.Steps > 0 && !r.Log {
		return figure.Round(x, 10)
	}
	return figure.Round(x, 3)
}

// Slider moves a number along a range, and draws its membership function.
type Slider struct {
	widget.BaseWidget
	Number fuzzy.Number
	Range  Range
	// OnMoved gives the new crisp value. OnSettled ends a drag or a run of keys.
	OnMoved   func(x float64)
	OnSettled func()

	focused bool
}

// NewSlider returns a slider from 0 to 1.
func NewSlider() *Slider {
	s := &Slider{Range: Range{High: 1}, OnSettled: func() {}}
	s.ExtendBaseWidget(s)
	return s
}

const sliderInset = 7

// CreateRenderer implements fyne.Widget.
func (s *Slider) CreateRenderer() fyne.WidgetRenderer {
	raster := Painting(s.paint)
	return &Renderer{
		Parts: []fyne.CanvasObject{raster}, Least: func() fyne.Size { return fyne.NewSize(60, 24) },
		Arrange: raster.Resize, Update: raster.Refresh,
	}
}

func (s *Slider) paint(c vg.CanvasSizer) {
	colours := Colours()
	width, height := c.Size()
	track, top := height/2, height-3
	if !s.Number.IsCrisp() {
		track = 8
	}
	at := func(x float64, y vg.Length) vg.Point {
		return vg.Point{X: sliderInset + vg.Length(min(max(s.Range.Share(x), 0), 1))*(width-2*sliderInset), Y: y}
	}
	fill := func(ink color.NRGBA, path vg.Path) {
		c.SetColor(ink)
		c.Fill(path)
	}
	fill(assets.Mix(colours.Grid, colours.Line, 0.25), vg.Rectangle{
		Min: at(s.Range.Low, track-1),
		Max: at(s.Range.High, track+1),
	}.Path())
	if n := s.Number; !n.IsCrisp() {
		var shape vg.Path
		shape.Move(at(n[0], track))
		shape.Line(at(n[1], top))
		shape.Line(at(n[2], top))
		shape.Line(at(n[3], track))
		fill(assets.Veil(colours.Accent, 0.25), shape)
		c.SetColor(colours.Accent)
		c.SetLineWidth(1)
		c.Stroke(shape)
	}
	disc := func(radius vg.Length) (path vg.Path) {
		path.Arc(at(s.Number.Middle(), track), radius, 0, 2*math.Pi)
		return path
	}
	if s.focused {
		fill(assets.Veil(colours.Accent, 0.3), disc(7))
	}
	fill(colours.Accent, disc(4.5))
}

func (s *Slider) moveTo(share float64) {
	if x := s.Range.at(share); x != s.Number.Middle() {
		s.OnMoved(x)
	}
}

// Dragged implements fyne.Draggable.
func (s *Slider) Dragged(e *fyne.DragEvent) {
	if !s.focused {
		Focus(s)
	}
	s.moveTo(float64((e.Position.X - sliderInset) / (s.Size().Width - 2*sliderInset)))
}

// DragEnd implements fyne.Draggable.
func (s *Slider) DragEnd() { s.OnSettled() }

// Tapped implements fyne.Tappable. A click on the knob only takes the keyboard.
func (s *Slider) Tapped(e *fyne.PointEvent) {
	Focus(s)
	knob := sliderInset + float32(s.Range.Share(s.Number.Middle()))*(s.Size().Width-2*sliderInset)
	if off := e.Position.X - knob; off < -sliderInset || off > sliderInset {
		s.Dragged(&fyne.DragEvent{PointEvent: *e})
		s.OnSettled()
	}
}

// TypedKey implements fyne.Focusable.
func (s *Slider) TypedKey(e *fyne.KeyEvent) {
	if PassHelpKey(s, e) {
		return
	}
	step := 0.01
	if s.Range.Steps > 0 {
		step = 1 / s.Range.Steps
	} else if s.Range.Whole {
		step = 1 / (s.Range.High - s.Range.Low)
	}
	switch share := s.Range.Share(s.Number.Middle()); e.Name {
	case fyne.KeyLeft, fyne.KeyDown:
		s.moveTo(share - step)
	case fyne.KeyRight, fyne.KeyUp:
		s.moveTo(share + step)
	}
}

// TypedRune implements fyne.Focusable.
func (s *Slider) TypedRune(rune) {}

// FocusGained implements fyne.Focusable.
func (s *Slider) FocusGained() { s.focused = true; s.Refresh() }

// FocusLost implements fyne.Focusable.
func (s *Slider) FocusLost() {
	s.focused = false
	s.OnSettled()
	s.Refresh()
}

// Cursor implements desktop.Cursorable.
func (s *Slider) Cursor() desktop.Cursor { return desktop.HResizeCursor }
