package chart

import (
	"fmt"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"ramify/assets"
	"ramify/internal/figure"
	"ramify/internal/surface"
)

// Grid is a table whose cells are shaded by the logarithm of their values. A NaN is left empty.
type Grid struct {
	Rows, Columns []string
	Values        [][]float64
}

func (f *Frame) drawGrid(page draw.Canvas) {
	g := f.chart.Grid
	shade := newScale(Axis{Log: true})
	left := 0.0
	for i, row := range g.Rows {
		shade.include(g.Values[i]...)
		left = max(left, surface.Width(row, textSize, false)+8)
	}
	shade.settle(0, 0)
	f.area = draw.Crop(page, vg.Length(min(left, float64(page.Size().X)/3)), 0, 30, 0)
	f.area.Min.Y = max(f.area.Min.Y, f.area.Max.Y-44*vg.Length(len(g.Rows)))
	centred := func(at vg.Point, text string, room vg.Point, faint bool) {
		size := min(textSize, float64(room.Y), float64(room.X-3)/surface.Width(text, 1, false))
		ink := f.colours.Ink
		if faint {
			ink = f.colours.Faint
		}
		page.SetColor(ink)
		if size >= 7 {
			page.FillString(surface.Face(size, false), at.Sub(vg.Point{
				X: vg.Length(surface.Width(text, size, false) / 2),
				Y: vg.Length(0.36 * size),
			}), text)
		}
	}
	for i, row := range g.Values {
		for k, value := range row {
			cell := f.cell(i, k)
			middle := cell.Min.Add(cell.Max).Scale(0.5)
			if share, shown := shade.position(value); shown {
				page.SetColor(assets.Mix(f.colours.Paper, f.colours.Series[1], 0.06+0.6*share))
				page.Fill(vg.Rectangle{Min: cell.Min, Max: cell.Max.Sub(vg.Point{X: 1, Y: 1})}.Path())
			}
			if !math.IsNaN(value) {
				centred(middle, figure.Short(value), cell.Size(), false)
			}
			if i == 0 {
				centred(vg.Point{X: middle.X, Y: f.area.Min.Y - 8}, g.Columns[k], vg.Point{X: cell.Size().X, Y: 14},
					true)
			}
			if k == 0 {
				centred(vg.Point{X: (page.Min.X + cell.Min.X) / 2, Y: middle.Y}, g.Rows[i],
					vg.Point{X: cell.Min.X - page.Min.X, Y: cell.Size().Y}, true)
			}
		}
	}
	centred(vg.Point{X: f.area.Center().X, Y: f.area.Min.Y - 23}, f.chart.X.Label, f.area.Size(), true)
}

func (f *Frame) cell(row, column int) vg.Rectangle {
	rows := float64(len(f.chart.Grid.Rows))
	columns := float64(len(f.chart.Grid.Columns))
	return vg.Rectangle{
		Min: vg.Point{X: f.area.X(float64(column) / columns), Y: f.area.Y(1 - float64(row+1)/rows)},
		Max: vg.Point{X: f.area.X(float64(column+1) / columns), Y: f.area.Y(1 - float64(row)/rows)},
	}
}

func (f *Frame) readGrid(pointer vg.Point) (at vg.Point, text string) {
	g := f.chart.Grid
	size := f.area.Size()
	row := min(int(float64((f.area.Max.Y-pointer.Y)/size.Y)*float64(len(g.Rows))), len(g.Rows)-1)
	column := min(int(float64((pointer.X-f.area.Min.X)/size.X)*float64(len(g.Columns))), len(g.Columns)-1)
	if math.IsNaN(g.Values[row][column]) {
		return at, ""
	}
	return f.cell(row, column).Max.Sub(vg.Point{X: 6, Y: 6}), fmt.Sprintf("%s; %s: %s", g.Rows[row], g.Columns[column],
		figure.Digits(g.Values[row][column], 7))
}
