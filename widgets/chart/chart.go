// Package chart describes the plots of a result and draws them with gonum's
// plot, on screen or into a file. It does not use Fyne.
package chart

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/plot/vg"

	"ramify/assets"
	"ramify/internal/surface"
	"ramify/widgets/table"
)

// Chart is a plot of curves, of ranked bars, or of a shaded grid.
type Chart struct {
	// Name selects the chart on the command line.
	Name string
	// Tab is the heading under which the window shows it, beside others that
	// have the same.
	Tab    string
	Title  string
	X, Y   Axis
	Series []Series
	Marks  []Mark
	// Bars run along X, the first at the top.
	Bars []Bar
	Grid *Grid
	// Traces make it a timing diagram.
	Traces []Trace
}

// Axis says what is measured along one side.
type Axis struct {
	Label string
	Log   bool
	// Share fixes a linear axis to run from 0 to 1.
	Share bool
	// Over holds values that it reaches whatever is plotted.
	Over []float64
}

// Style is how a series is drawn.
type Style uint8

// The styles.
const (
	Line Style = iota
	// Main is the curve that gives the answer; it is drawn broad, under the others.
	Main
	// Area fills the polygon of its points.
	Area
	// Dotted is a line with a dot at each point, for few points.
	Dotted
	// Pinned is an earlier curve, kept for comparison.
	Pinned
)

// Series is a curve, with a band around it if Low and High are set.
type Series struct {
	Name      string
	Style     Style
	X, Y      []float64
	Low, High []float64
	// Band says in the legend what lies between Low and High.
	Band string
}

// Mark is a labelled upright line.
type Mark struct {
	Label string
	X     float64
	// Alert draws it in the colour of a limit.
	Alert bool
}

// Bar is one ranked item.
type Bar struct {
	Label string
	Value float64
}

// Table returns the chart's data.
func (c *Chart) Table() *table.Table {
	if len(c.Bars) > 0 {
		t := table.New(c.Name, cmp.Or(c.Y.Label, "item"), c.X.Label)
		for _, bar := range c.Bars {
			t.AddNamed(bar.Label, bar.Value)
		}
		return t
	}
	cell := func(x float64) table.Cell {
		if math.IsNaN(x) {
			return table.Blank()
		}
		return table.Number(x)
	}
	if c.Grid != nil {
		t := table.New(c.Name, c.Y.Label, c.X.Label, c.Title)
		for i, row := range c.Grid.Values {
			for k, value := range row {
				t.Add(table.Text(c.Grid.Rows[i]), table.Text(c.Grid.Columns[k]), cell(value))
			}
		}
		return t
	}
	t := table.New(c.Name, "series", c.X.Label, c.Y.Label)
	for _, s := range c.Series {
		for i, values := range [][]float64{s.Y, s.Low, s.High} {
			for j, y := range values {
				t.Add(table.Text(s.Name+[]string{"", ", low", ", high"}[i]), cell(s.X[j]), cell(y))
			}
		}
	}
	return t
}

// Export returns the chart as "png", "svg", "pdf" or "csv".
func (c *Chart) Export(format string, dark bool) ([]byte, error) {
	switch format {
	case "csv", "xlsx":
		return c.Table().Export(format)
	case "png", "svg", "pdf":
		height := max(420, 100+float64(min(len(c.Bars), 60))*barPitch)
		return surface.Export(format, 720, height, func(canvas vg.CanvasSizer) { c.Draw(canvas, assets.Colours(dark)) })
	}
	return nil, fmt.Errorf("a plot cannot be written as %q; end the name with .png, .svg, .pdf or .csv", format)
}
