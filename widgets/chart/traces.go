package chart

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"ramify/assets"
	"ramify/internal/surface"
)

// Trace is one line of a timing diagram. Its pattern has # for each moment at
// which it is true, - where it is in use or waiting, and a space otherwise.
type Trace struct{ Name, Pattern string }

func (f *Frame) drawTraces(page draw.Canvas) {
	left := 0.0
	for _, trace := range f.chart.Traces {
		left = max(left, surface.Width(trace.Name, textSize, false)+8)
	}
	pitch := min(26, page.Size().Y/vg.Length(len(f.chart.Traces)))
	for row, trace := range f.chart.Traces {
		foot := page.Max.Y - pitch*vg.Length(row+1) + 3
		ink := f.colours.Line
		if row == len(f.chart.Traces)-1 {
			ink = f.colours.Accent
		}
		f.write(page, vg.Point{X: page.Min.X, Y: foot + 2}, trace.Name, ink, false)
		step := (page.Size().X - vg.Length(left)) / vg.Length(len(trace.Pattern))
		var line []vg.Point
		for i, moment := range trace.Pattern {
			x := page.Min.X + vg.Length(left) + step*vg.Length(i)
			y := foot
			if moment == '#' {
				y += pitch * 0.55
			}
			line = append(line, vg.Point{X: x, Y: y}, vg.Point{X: x + step, Y: y})
			if moment != ' ' {
				page.SetColor(assets.Veil(ink, 0.18))
				page.Fill(vg.Rectangle{
					Min: vg.Point{X: x, Y: foot},
					Max: vg.Point{X: x + step, Y: max(y, foot+pitch*0.25)},
				}.Path())
			}
		}
		page.StrokeLines(draw.LineStyle{Color: ink, Width: 1.5}, line)
	}
}
