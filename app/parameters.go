package app

import (
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"ramify/editor"
	"ramify/internal/figure"
	"ramify/internal/surface"
	"ramify/projects"
	"ramify/solvers/expr"
	"ramify/solvers/fuzzy"
	"ramify/widgets"
)

// parameterList shows each parameter on a line, with a slider.
type parameterList struct {
	w     *window
	box   fyne.CanvasObject
	list  *widget.List
	empty *widget.Label

	lines    []parameterLine
	scenario *widget.Button
	// ranges keeps each slider's range for as long as its value stays well within it.
	ranges map[string]widgets.Range
	// held is the parameter being slid, and from is its value when that began.
	held string
	from projects.Value
}

// parameterLine is what one line shows. Its number is in the parameter's own unit.
type parameterLine struct {
	name, text, formula      string
	number                   fuzzy.Number
	span                     widgets.Range
	slides, faulty, selected bool
	// isProbability keeps it from sliding above 1.
	isProbability bool
}

func newParameterList(w *window) *parameterList {
	l := &parameterList{w: w, ranges: map[string]widgets.Range{}, scenario: w.newScenarioButton()}
	l.list = widget.NewList(func() int { return len(l.lines) },
		func() fyne.CanvasObject { return newParameterRow(l) },
		func(i widget.ListItemID, o fyne.CanvasObject) { o.(*parameterRow).show(l.lines[i]) })
	l.list.HideSeparators, l.list.OnSelected = true, func(i widget.ListItemID) {
		l.list.UnselectAll()
		w.visit(func(at *place) {
			at.subject = "parameter"
			at.parameter = l.lines[i].name
		})
		w.inspector.Begin("Value")
	}
	l.empty = widgets.Note("A parameter gives a number a name and a slider. " +
		"Add one here, or press Fuzzy beside a rate.")
	top := container.NewBorder(nil, nil, heading("Parameters"),
		container.NewHBox(l.scenario, widgets.FlatButton("Add", theme.ContentAddIcon(), w.addParameter)))
	l.box = container.NewPadded(container.NewBorder(top, nil, nil, nil, l.list, l.empty))
	return l
}

func (l *parameterList) update() {
	p := l.w.Project()
	at := l.w.place
	scope := p.Scope()
	lines := make([]parameterLine, len(p.Parameters))
	counts := p.Counts()
	probabilities := p.Probabilities()
	if name := surface.Shorten(l.w.scenarioName(), 90, 13, true); name != l.scenario.Text {
		l.scenario.SetText(name)
	}
	for i, x := range p.Parameters {
		n, err := scope.Value(i)
		line := parameterLine{name: x.Name, text: string(x.Value), faulty: err != nil}
		line.selected = at.subject == "parameter" && at.parameter == x.Name && len(l.w.canvas.Selection()) == 0
		if err == nil {
			for corner := range n {
				line.number[corner] = figure.Round(n[corner]/p.Scale(x.Unit), 14)
			}
			line.text = figure.Short(line.number.Middle()) + " " + x.Unit
			line.slides = len(expr.Names(string(x.Value))) == 0
			if line.slides {
				line.span = l.rangeFor(x.Name, line.number, counts[x.Name])
				line.isProbability = probabilities[x.Name] && line.number[3] <= 1
				if line.isProbability && !line.span.Whole {
					line.span.High = min(line.span.High, 1)
				}
				if stops, err := x.Stops(scope); err == nil && stops != nil {
					line.span = widgets.Range{
						Low:   stops[0],
						High:  stops[len(stops)-1],
						Log:   x.Slider.Log,
						Steps: float64(len(stops) - 1),
					}
				}
			} else {
				line.formula = "= " + string(x.Value)
			}
		}
		lines[i] = line
	}
	old := l.lines
	l.lines = lines
	widgets.SetVisible(l.empty, len(lines) == 0)
	if len(old) != len(lines) {
		l.list.Refresh()
	}
	for i, line := range lines {
		if len(old) == len(lines) && old[i] != line {
			l.list.RefreshItem(i)
		}
		if line.selected && (i >= len(old) || !old[i].selected) {
			l.list.ScrollTo(i)
		}
	}
}

func (l *parameterList) rangeFor(name string, n fuzzy.Number, whole bool) widgets.Range {
	r, known := l.ranges[name]
	share := r.Share(n.Middle())
	if !known || r.Whole != whole || name != l.held && !((share > 0.1 || whole) && share < 0.9) {
		r = widgets.Around(n)
		if whole {
			r = widgets.Range{High: max(2*n.Middle(), 6), Whole: true}
		}
		l.ranges[name] = r
	}
	return r
}

// slide gives a parameter another crisp value. A fuzzy one keeps its shape on the slider.
func (l *parameterList) slide(line parameterLine, x float64) {
	if l.held != line.name || l.w.doc.merge != "slide "+line.name {
		l.w.flush()
		l.held = line.name
		l.from = l.w.Project().Parameter(line.name).Value
	}
	value := projects.Number(x)
	if shape, corners := l.from.Call(); expr.IsFuzzyShape(shape) {
		from, _ := l.from.Literal()
		for i, corner := range corners {
			n, _ := projects.Value(corner).Literal()
			moved := n.Middle() + x - from.Middle()
			if line.span.Log {
				moved = n.Middle() * (x / from.Middle())
			} else if line.span.Low == 0 {
				moved = max(moved, 0)
			}
			if line.isProbability {
				moved = min(moved, 1)
			}
			corners[i] = figure.Full(figure.Round(moved, 4))
		}
		value = projects.Call(shape, corners...)
	}
	l.w.Complain(l.w.Edit(editor.Step{
		Name:  "slide " + line.name,
		Merge: "slide " + line.name,
	}, func(p *projects.Project) error {
		p.Parameter(line.name).Value = value
		return nil
	}))
}

func (l *parameterList) release() {
	if l.held != "" {
		l.held = ""
		l.w.doc.settle()
		l.update()
	}
}

type parameterRow struct {
	widget.BaseWidget
	list   *parameterList
	line   parameterLine
	slider *widgets.Slider
}

func newParameterRow(l *parameterList) *parameterRow {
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
	w.visit(func(at *place) {
		at.subject = "parameter"
		at.parameter = name
	})
	if e.Position.X > r.Size().Width/2 {
		w.inspector.Begin("Value")
	}
}

// TappedSecondary implements fyne.SecondaryTappable.
func (r *parameterRow) TappedSecondary(e *fyne.PointEvent) {
	name := r.line.name
	widgets.ShowMenu(r, e.AbsolutePosition, []*fyne.MenuItem{
		fyne.NewMenuItem("Delete", func() { r.list.w.deleteParameter(name) }),
	})
}
