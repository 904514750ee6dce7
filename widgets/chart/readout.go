package chart

import (
	"fmt"
	"math"

	"gonum.org/v1/plot/vg"

	"ramify/internal/figure"
)

// ReadOut returns the data point nearest to a place on the canvas: where it is
// drawn, and its values in words. The text is empty outside the plot.
func (f *Frame) ReadOut(pointer vg.Point) (at vg.Point, text string) {
	if f == nil || !f.area.Contains(pointer) {
		return at, ""
	}
	if f.chart.Grid != nil {
		return f.readGrid(pointer)
	}
	least := math.Inf(1)
	for i, bar := range f.bars {
		y := f.area.Y(f.barMiddle(i))
		if distance := math.Abs(float64(y - pointer.Y)); distance < least {
			least = distance
			at = vg.Point{X: f.barEnd(bar.Value), Y: y}
			text = bar.Label + ": " + figure.Digits(bar.Value, 10)
		}
	}
	var nearest *Series
	var index int
	for i := range f.chart.Series {
		s := &f.chart.Series[i]
		for j := range s.X {
			point, ok := f.place(s.X[j], s.Y[j])
			// Being level with the pointer counts for less than being under it.
			distance := math.Hypot(float64(point.X-pointer.X), float64(point.Y-pointer.Y)/6)
			if ok && s.Style != Area && distance <= least {
				least = distance
				at = point
				nearest = s
				index = j
			}
		}
	}
	if nearest == nil {
		return at, text
	}
	text = fmt.Sprintf("%s at %s", figure.Digits(nearest.Y[index], 5), figure.Digits(nearest.X[index], 5))
	if nearest.Low != nil {
		text += fmt.Sprintf(" (%s to %s)", figure.Short(nearest.Low[index]), figure.Short(nearest.High[index]))
	}
	if nearest.Name != "" {
		text = nearest.Name + ": " + text
	}
	return at, text
}

// BarAt returns the label of the bar at a height on the canvas, or "".
func (f *Frame) BarAt(y vg.Length) string {
	if f == nil || len(f.bars) == 0 || y <= f.area.Min.Y || y >= f.area.Max.Y {
		return ""
	}
	return f.bars[int((f.area.Max.Y-y)/f.area.Size().Y*vg.Length(len(f.bars)))].Label
}

// Abscissa returns the value along X at a distance from the left of the canvas.
func (f *Frame) Abscissa(x vg.Length) float64 {
	return f.x.value(min(max(float64((x-f.area.Min.X)/f.area.Size().X), 0), 1))
}
