package chart

import (
	"cmp"
	"fmt"
	"image/color"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"ramify/assets"
	"ramify/internal/figure"
	"ramify/internal/surface"
)

const (
	textSize = 11.0
	barPitch = 15.0
	margin   = 8
)

var typesetter = sync.OnceValue(func() text.Handler {
	return text.Plain{Fonts: font.NewCache(font.Collection{surface.Face(0, false), surface.Face(0, true)})}
})

// Frame is a chart as it was drawn, for reading values off it.
type Frame struct {
	chart   *Chart
	colours assets.Palette
	x, y    *scale
	area    draw.Canvas // of the data
	bars    []Bar       // those that had room
}

// Draw paints the chart over the whole canvas.
func (c *Chart) Draw(canvas vg.CanvasSizer, colours assets.Palette) *Frame {
	f := &Frame{chart: c, colours: colours, x: newScale(c.X), y: newScale(c.Y)}
	page := draw.New(canvas)
	page.SetColor(colours.Paper)
	page.Fill(page.Rectangle.Path())
	page = draw.Crop(page, margin, -2*margin, margin/2, -margin)
	if size := page.Size(); size.X < 120 || size.Y < 80 {
		return nil
	}
	size := f.heading(&page)
	if c.Grid != nil {
		f.drawGrid(page)
		return f
	}
	if c.Traces != nil {
		f.drawTraces(page)
		return nil
	}
	p := f.axes(size)
	f.area = p.DataCanvas(page)
	p.Draw(page)
	if len(c.Bars) > 0 {
		f.drawBars()
		return f
	}
	for _, style := range []Style{Area, Pinned, Main, Line, Dotted} {
		for i, s := range c.Series {
			if s.Style == style {
				f.drawSeries(s, f.look(i))
			}
		}
	}
	f.drawMarks()
	return f
}

func (f *Frame) style(ink color.Color, bold bool) text.Style {
	return text.Style{Color: ink, Font: surface.Face(textSize, bold).Font, Handler: typesetter()}
}

func (f *Frame) write(on draw.Canvas, at vg.Point, label string, ink color.Color, bold bool) vg.Length {
	on.SetColor(ink)
	on.FillString(surface.Face(textSize, bold), at, label)
	return vg.Length(surface.Width(label, textSize, bold))
}

// heading writes the title and the legend, takes their room from the page, and
// returns the size that is left.
func (f *Frame) heading(page *draw.Canvas) vg.Point {
	at := vg.Point{X: page.Min.X, Y: page.Max.Y - textSize}
	room := float64(page.Size().X)
	at.X += 20 + f.write(*page, at, surface.Shorten(f.chart.Title, room, textSize, true), f.colours.Ink, true)
	for i, s := range f.chart.Series {
		if s.Name == "" || len(f.chart.Series) == 1 {
			continue
		}
		name := surface.Shorten(s.Name, room-30, textSize, false)
		if at.X+vg.Length(26+surface.Width(name, textSize, false)) > page.Max.X {
			at = vg.Point{X: page.Min.X, Y: at.Y - 15}
		}
		if at.Y < page.Center().Y {
			f.write(*page, at, fmt.Sprintf("and %d more", len(f.chart.Series)-i), f.colours.Faint, false)
			break
		}
		look := f.look(i)
		page.StrokeLine2(look, at.X+look.Width/2, at.Y+4, at.X+21-look.Width/2, at.Y+4)
		at.X += 38 + f.write(*page, vg.Point{X: at.X + 26, Y: at.Y}, name, f.colours.Ink, false)
	}
	for _, band := range f.bands() {
		if at.X+vg.Length(26+surface.Width(band.name, textSize, false)) > page.Max.X {
			at = vg.Point{X: page.Min.X, Y: at.Y - 15}
		}
		page.SetColor(band.ink)
		page.Fill(vg.Rectangle{Min: at.Add(vg.Point{Y: -1}), Max: at.Add(vg.Point{X: 21, Y: 9})}.Path())
		at.X += 38 + f.write(*page, vg.Point{X: at.X + 26, Y: at.Y}, band.name, f.colours.Ink, false)
	}
	page.Max.Y = at.Y - 9
	return page.Size()
}

// band is an entry of the legend.
type band struct {
	name string
	ink  color.NRGBA
}

const bandOpacity = 0.18

// bands returns one entry for each kind of band that is drawn, in the colour of the first.
func (f *Frame) bands() (bands []band) {
	for i, s := range f.chart.Series {
		name := cmp.Or(s.Band, "range")
		if s.Low != nil && !slices.ContainsFunc(bands, func(b band) bool { return b.name == name }) {
			bands = append(bands, band{name, assets.Veil(f.look(i).Color.(color.NRGBA), bandOpacity)})
		}
	}
	return bands
}

// look gives each series a colour and, for grey print, a dash of its own.
func (f *Frame) look(index int) draw.LineStyle {
	dashes := [][]vg.Length{nil, {7, 3}, {2, 2.5}, {9, 3, 2, 3}, {4, 4}, {12, 3}, {2, 2, 2, 5}}
	style, n := f.chart.Series[index].Style, 0
	for _, s := range f.chart.Series[:index] {
		if s.Style == style {
			n++
		}
	}
	ink := f.colours.Series[n%len(f.colours.Series)]
	switch style {
	case Main:
		return draw.LineStyle{Color: assets.Mix(f.colours.Paper, f.colours.Ink, 0.25), Width: 6}
	case Area:
		return draw.LineStyle{Color: assets.Veil(f.colours.Series[2], 0.35), Width: 9}
	case Pinned:
		return draw.LineStyle{
			Color:  assets.Mix(f.colours.Paper, assets.Mix(ink, f.colours.Faint, 0.6), 0.7),
			Width:  1.3,
			Dashes: dashes[n%len(dashes)],
		}
	}
	return draw.LineStyle{Color: ink, Width: 1.8, Dashes: dashes[n%len(dashes)]}
}

func (f *Frame) axes(size vg.Point) *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil
	p.TextHandler = typesetter()
	grid := plotter.NewGrid()
	grid.Vertical = draw.LineStyle{Color: f.colours.Grid, Width: 1}
	grid.Horizontal = grid.Vertical
	if len(f.chart.Bars) > 0 {
		grid.Horizontal.Color = nil
		p.Y.Tick.Marker = f.measureBars(size)
	} else {
		f.measureSeries()
		p.Y.Tick.Marker = thinned(f.y.ticks(float64(size.Y)/44), float64(size.Y)-xAxisHeight, labelHeight)
		p.Y.Label.Text = surface.Shorten(f.y.caption(), float64(size.Y)-20, textSize, false)
	}
	across := float64(size.X) / 80
	if len(f.chart.Bars) > 0 {
		across -= 1.5
	}
	xTicks := f.x.ticks(across)
	p.X.Tick.Marker = xTicks
	p.X.Label.Text = surface.Shorten(f.x.caption(), float64(size.X)-40, textSize, false)
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Min = 0
		axis.Max = 1
		axis.Padding = 0
		axis.LineStyle = draw.LineStyle{Color: f.colours.Faint, Width: 1}
		axis.Tick.LineStyle = axis.LineStyle
		axis.Tick.Length = 4
		axis.Label.Padding = 3
		for _, style := range []*text.Style{&axis.Label.TextStyle, &axis.Tick.Label} {
			own := f.style(f.colours.Faint, false)
			style.Color = own.Color
			style.Font = own.Font
			style.Handler = own.Handler
		}
	}
	if len(f.chart.Bars) > 0 {
		p.Y.Tick.Label.Color = f.colours.Ink
		p.Y.Tick.Length = 0
	}
	// The data have what the upright axis and the overhang of the end labels leave.
	length := p.DataCanvas(draw.Canvas{Rectangle: vg.Rectangle{Max: size}}).Size().X
	p.X.Tick.Marker = thinned(xTicks, float64(length), labelWidth)
	p.Add(grid)
	return p
}

func (s *scale) caption() string {
	switch {
	case s.hidden == 0:
		return s.Label
	case s.Log:
		return s.Label + " (0 not shown)"
	}
	return s.Label + " (∞ not shown)"
}

func (f *Frame) measureSeries() {
	f.x.include(f.x.Over...)
	for _, s := range f.chart.Series {
		f.x.include(s.X...)
		for _, values := range [][]float64{s.Y, s.Low, s.High} {
			f.y.include(values...)
		}
	}
	side, below, above := 0.0, 0.04, 0.04
	for _, mark := range f.chart.Marks {
		f.x.include(mark.X)
		side = 0.03
		above = 0.2
	}
	if f.y.Share && !f.y.Log {
		below = 0.015
	}
	f.x.settle(side, side)
	f.y.settle(below, above)
}

func (f *Frame) place(x, y float64) (vg.Point, bool) {
	across, okX := f.x.position(x)
	up, okY := f.y.position(y)
	return vg.Point{X: f.area.X(across), Y: f.area.Y(up)}, okX && okY
}

// trace returns the stretches of a curve that the axes can show.
func (f *Frame) trace(xs, ys []float64) (stretches [][]vg.Point) {
	gap := true
	for i := range xs {
		at, ok := f.place(xs[i], ys[i])
		if ok && gap {
			stretches = append(stretches, nil)
		}
		gap = !ok
		if ok {
			stretches[len(stretches)-1] = append(stretches[len(stretches)-1], at)
		}
	}
	return stretches
}

func (f *Frame) drawSeries(s Series, look draw.LineStyle) {
	if s.Low != nil {
		var upper, lower []vg.Point
		for i, x := range s.X {
			if high, ok := f.place(x, s.High[i]); ok {
				low, ok := f.place(x, s.Low[i])
				if !ok {
					low.Y = f.area.Min.Y
				}
				upper = append(upper, high)
				lower = append(lower, low)
			}
		}
		for i := range lower {
			upper = append(upper, lower[len(lower)-1-i])
		}
		f.area.FillPolygon(assets.Veil(look.Color.(color.NRGBA), bandOpacity), upper)
	}
	for _, stretch := range f.trace(s.X, s.Y) {
		if s.Style == Area {
			f.area.FillPolygon(look.Color, stretch)
			continue
		}
		f.area.StrokeLines(look, stretch)
		if s.Style == Dotted || len(stretch) == 1 {
			for _, at := range stretch {
				draw.CircleGlyph{}.DrawGlyph(&f.area, draw.GlyphStyle{Color: look.Color, Radius: 2.8}, at)
			}
		}
	}
}

// drawMarks labels each mark above the curves, on whichever side of its line
// and in the highest row that is free.
func (f *Frame) drawMarks() {
	var lines, taken []vg.Rectangle
	hits := func(box vg.Rectangle, others []vg.Rectangle) bool {
		return slices.ContainsFunc(others, func(other vg.Rectangle) bool {
			return box.Min.X < other.Max.X && other.Min.X < box.Max.X && box.Min.Y < other.Max.Y &&
				other.Min.Y < box.Max.Y
		})
	}
	type label struct {
		Mark
		x   vg.Length
		ink color.NRGBA
	}
	var labels []label
	for _, mark := range f.chart.Marks {
		if across, ok := f.x.position(mark.X); ok {
			l := label{mark, f.area.X(across), f.colours.Line}
			if mark.Alert {
				l.ink = f.colours.Danger
			}
			f.area.StrokeLine2(draw.LineStyle{
				Color:  l.ink,
				Width:  1,
				Dashes: []vg.Length{4, 3},
			}, l.x, f.area.Min.Y, l.x, f.area.Max.Y)
			labels = append(labels, l)
			lines = append(lines, vg.Rectangle{
				Min: vg.Point{X: l.x, Y: f.area.Min.Y},
				Max: vg.Point{X: l.x, Y: f.area.Max.Y},
			})
		}
	}
	for _, l := range labels {
		size := vg.Point{X: vg.Length(surface.Width(l.Label, textSize, false)) + 4, Y: 13}
		var box vg.Rectangle
		least := math.Inf(1)
		for spot := range 8 {
			row := float64(spot / 2)
			corner := vg.Point{X: l.x + 2 - vg.Length(spot%2)*(size.X+4)}
			corner.Y = f.area.Max.Y - size.Y*vg.Length(1+row)
			candidate := vg.Rectangle{Min: corner, Max: corner.Add(size)}
			cost := row * row
			if hits(candidate, lines) {
				cost += 2 // worse than the second row, better than covering the curves
			}
			if hits(candidate, taken) || candidate.Min.X < f.area.Min.X || candidate.Max.X > f.area.Max.X+2*margin {
				cost += 100
			}
			if cost < least {
				box = candidate
				least = cost
			}
		}
		taken = append(taken, box)
		f.area.SetColor(assets.Veil(f.colours.Paper, 0.85))
		if hits(box, lines) {
			f.area.SetColor(f.colours.Paper)
		}
		f.area.Fill(box.Path())
		f.write(f.area, box.Min.Add(vg.Point{X: 2, Y: 3}), l.Label, l.ink, false)
	}
}

// measureBars keeps as many bars as have room, and returns their labels.
func (f *Frame) measureBars(size vg.Point) (labels plot.ConstantTicks) {
	all := f.chart.Bars
	f.bars = all[:min(len(all), max(1, int((size.Y-36)/12)))]
	if len(f.bars) < len(all) {
		f.x.Label += fmt.Sprintf(" (first %d of %d)", len(f.bars), len(all))
	}
	for i, bar := range f.bars {
		f.x.include(bar.Value)
		labels = append(labels, plot.Tick{
			Value: f.barMiddle(i),
			Label: surface.Shorten(bar.Label, float64(size.X)*0.4, textSize, false) + " ",
		})
	}
	f.x.hidden = 0 // every bar has its value written beside it
	room := min(0.9, 75/(0.6*float64(size.X)))
	if f.x.Log {
		f.x.low--
	} else {
		f.x.include(0)
	}
	if f.x.low < 0 && !f.x.Log {
		f.x.settle(room, room)
	} else {
		f.x.settle(0, room)
	}
	return labels
}

func (f *Frame) barMiddle(i int) float64 { return 1 - (float64(i)+0.5)/float64(len(f.bars)) }

func (f *Frame) barEnd(value float64) vg.Length {
	across, ok := f.x.position(value)
	if !ok {
		return f.area.Min.X
	}
	return f.area.X(across)
}

func (f *Frame) drawBars() {
	half := min(9, 0.36*f.area.Size().Y/vg.Length(len(f.bars)))
	for i, bar := range f.bars {
		y := f.area.Y(f.barMiddle(i))
		from := f.barEnd(0)
		to := f.barEnd(bar.Value)
		f.area.SetColor(f.colours.Series[0])
		if math.Signbit(bar.Value) {
			f.area.SetColor(f.colours.Series[1])
		}
		f.area.Fill(vg.Rectangle{Min: vg.Point{X: from, Y: y - half}, Max: vg.Point{X: to, Y: y + half}}.Path())
		f.write(f.area, vg.Point{X: max(from, to) + 4, Y: y - 4}, f.barLabel(bar.Value), f.colours.Faint, false)
	}
}

// barLabel has as many digits as tell a bar from the others, since they are ranked.
func (f *Frame) barLabel(value float64) string {
	const most = 10
	digits := 4
	for _, other := range f.bars {
		for figure.Round(other.Value, most) != figure.Round(value, most) &&
			figure.Round(other.Value, digits) == figure.Round(value, digits) {
			digits++
		}
	}
	return figure.Digits(value, digits)
}
