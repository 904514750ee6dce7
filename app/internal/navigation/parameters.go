package navigation

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"ramify/app/internal/dialogs"
	"ramify/app/internal/document"
	"ramify/app/internal/workspace"
	"ramify/editor"
	"ramify/internal/element"
	"ramify/internal/figure"
	"ramify/internal/surface"
	"ramify/projects"
	"ramify/solvers/expr"
	"ramify/solvers/fuzzy"
	"ramify/widgets"
)

// ParameterList shows each parameter on a line, with a slider.
type ParameterList struct {
	w     *workspace.Workspace
	Box   fyne.CanvasObject
	List  *widget.List
	empty *widget.Label

	// probabilities holds the parameters that the project last read uses as one. Finding them reads every law.
	probabilities map[string]bool
	read          *projects.Project

	lines    []parameterLine
	scenario *widget.Button
	// ranges keeps each slider's range for as long as its value stays well within it.
	ranges map[string]widgets.Range
	// held is the parameter being slid, and from is its value when that began, without the unit typed in it.
	held string
	from projects.Value
	unit string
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

func NewParameterList(w *workspace.Workspace) *ParameterList {
	l := &ParameterList{w: w, ranges: map[string]widgets.Range{}, scenario: newScenarioButton(w)}
	l.List = widget.NewList(func() int { return len(l.lines) },
		func() fyne.CanvasObject { return newParameterRow(l) },
		func(i widget.ListItemID, o fyne.CanvasObject) { o.(*parameterRow).show(l.lines[i]) })
	l.List.HideSeparators = true
	l.List.OnSelected = func(i widget.ListItemID) {
		l.List.UnselectAll()
		w.GoTo(func(at *document.Place) {
			at.Subject = "parameter"
			at.Parameter = l.lines[i].name
		})
		w.Ask("Value")
	}
	l.empty = widgets.Note("A parameter gives a number a name and a slider. " +
		"Add one here, or press Fuzzy beside a rate.")
	top := container.NewBorder(nil, nil, dialogs.Heading("Parameters"),
		container.NewHBox(l.scenario, widgets.FlatButton("Add", theme.ContentAddIcon(), w.AddParameter)))
	l.Box = container.NewPadded(container.NewBorder(top, nil, nil, nil, l.List, l.empty))
	return l
}

func (l *ParameterList) Update() {
	p := l.w.Project()
	at := l.w.Place
	scope := p.Scope()
	lines := make([]parameterLine, len(p.Parameters))
	counts := p.Counts()
	if l.read != p && len(p.Parameters) > 0 {
		l.read = p
		l.probabilities = p.Probabilities()
	}
	if name := surface.Shorten(scenarioName(l.w), 90, 13, true); name != l.scenario.Text {
		l.scenario.SetText(name)
	}
	for i, x := range p.Parameters {
		n, err := scope.Value(i)
		line := parameterLine{name: x.Name, text: string(x.Value), faulty: err != nil}
		line.selected = at.Subject == "parameter" && at.Parameter == x.Name && len(l.w.Canvas.Selection()) == 0
		if err == nil {
			for corner := range n {
				line.number[corner] = figure.Round(n[corner]/p.Scale(x.Unit), 14)
			}
			line.text = figure.Short(line.number.Middle()) + " " + x.Unit
			bare, typedUnit := element.SplitUnit(x.Value)
			typed, notPlain := bare.Literal()
			// The ends of a slider are in the parameter's own unit.
			line.slides = p.IsLiteral(x.Value) && notPlain == nil && (typedUnit == "" || x.Slider == nil)
			if line.slides && typedUnit != "" {
				line.number = typed
				line.text = figure.Short(typed.Middle()) + " " + typedUnit
			}
			if line.slides {
				line.span = l.rangeFor(x.Name, line.number, counts[x.Name])
				line.isProbability = l.probabilities[x.Name] && line.number[3] <= 1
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
		l.List.Refresh()
	}
	for i, line := range lines {
		if len(old) == len(lines) && old[i] != line {
			l.List.RefreshItem(i)
		}
		if line.selected && (i >= len(old) || !old[i].selected) {
			l.List.ScrollTo(i)
		}
	}
}

func (l *ParameterList) rangeFor(name string, n fuzzy.Number, whole bool) widgets.Range {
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
func (l *ParameterList) slide(line parameterLine, x float64) {
	if l.held != line.name || l.w.Doc.Merge != "slide "+line.name {
		l.w.Flush()
		l.held = line.name
		l.from, l.unit = element.SplitUnit(l.w.Project().Parameter(line.name).Value)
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
		p.Parameter(line.name).Value = element.JoinUnit(value, l.unit)
		return nil
	}))
}

func (l *ParameterList) release() {
	if l.held != "" {
		l.held = ""
		l.w.Doc.Settle()
		l.Update()
	}
}

// newScenarioButton returns the button that names the present scenario, and offers the others.
func newScenarioButton(w *workspace.Workspace) *widget.Button {
	return widgets.MenuButton("Scenario", theme.MenuDropDownIcon(), func() (items []*fyne.MenuItem) {
		present := w.Project().Present()
		for _, id := range w.Project().ScenarioIDs() {
			item := fyne.NewMenuItem(id, func() { w.AdoptScenario(id) })
			item.Checked = present != nil && present.ID == id
			items = append(items, item)
		}
		if items != nil {
			items = append(items, fyne.NewMenuItemSeparator())
		}
		return append(items, fyne.NewMenuItem("Keep these values as a scenario", w.AddScenario))
	})
}

func scenarioName(w *workspace.Workspace) string {
	if s := w.Project().Present(); s != nil {
		return s.ID
	}
	return "Scenario"
}
