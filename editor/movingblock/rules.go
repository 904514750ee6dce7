// Package movingblock is the editor of a moving-block line: a form beside a
// drawing that follows it.
package movingblock

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"

	"ramify/editor"
	"ramify/editor/diagram"
	"ramify/projects"
	"ramify/widgets"
)

// Rules implements editor.Rules. A line has no nodes, so most of them do nothing.
type Rules struct{}

// Title implements editor.Rules.
func (Rules) Title() string { return "Moving-block line" }

// Start implements editor.Rules, with the figures of the paper.
func (Rules) Start(p *projects.Project, id string) {
	if len(p.Models)+len(p.Parameters) == 0 {
		p.TimeUnit = "s"
	}
	names := projects.NewNamer(p.ParameterNames())
	second := p.Scale("s")
	define := func(
		name, label string, value projects.Value, unit string, from, to, points projects.Value,
	) projects.Value {
		name = names.Fresh(name)
		p.Parameters = append(p.Parameters, projects.Parameter{
			Name:    name,
			Value:   value,
			Unit:    unit,
			Slider:  &projects.Span{From: from, To: to, Points: points},
			Remarks: projects.Remarks{Label: label},
		})
		return projects.Value(name)
	}
	time := func(seconds float64) projects.Value {
		if second == 1 {
			return projects.Number(seconds)
		}
		return projects.Number(seconds) + " / " + projects.Number(1/second)
	}
	rate := func(perSecond float64) projects.Value { return projects.Number(perSecond / second) }
	line := projects.Line{
		Headway:        define("T_h", "Headway", "72", "s", "54", "73.5", "79"),
		Offset:         define("O", "Offset of the first handover", "0", "s", "0", "6", "61"),
		Speed:          define("v", "Speed", "300", "km/h", "200", "300", "11"),
		MessagePeriod:  define("T_msg", "Message period", "6", "s", "6", "12", "7"),
		RBCDelay:       time(0.5),
		Reconnect:      time(0.3),
		Recovery:       time(900),
		BurstStart:     rate(0.002565),
		BurstEnd:       rate(3.7446),
		LossRate:       rate(2.77e-8),
		LossDetection:  time(1),
		ConnectSuccess: "0.9999",
		ConnectRate:    rate(0.5991),
		ConnectTimeout: time(10),
		LinkDelay: "piecewise(" + time(0.55) + ", 0.95, " + time(0.65) + ", 0.04, " + time(1.35) + ", 0.01, " +
			time(2.55) + ")",
	}
	line.BrakingDistance = "0.43 + 2.57 * (" + line.Speed + " / 300) ^ 2"
	line.CellTime = "7 * " + time(3600) + " / " + line.Speed
	line.Jitter = time(3000) + " / " + line.Speed
	p.Models = append(p.Models, projects.Model{ID: id, Kind: projects.MovingBlock, Line: line})
}

// InspectModel implements editor.Rules.
func (Rules) InspectModel(c *editor.Canvas) []widgets.Row {
	m := c.Model()
	p := c.Host.Project()
	s := c.Sheet("model", m.ID)
	var rows []widgets.Row
	for _, field := range projects.LineFields() {
		title := map[string]string{
			"messagePeriod": "Messages",
			"cellTime":      "Handovers",
			"burstStart":    "Noise",
			"lossRate":      "Connection",
		}[field.Name]
		if title != "" {
			rows = append(rows, widgets.Title(title))
		}
		label := strings.TrimSuffix(fmt.Sprintf("%s (%s)", field.Label, field.UnitIn(p)), " ()")
		rows = append(rows,
			s.Row(label, field.Name, editor.Text(s, field.Name, "", func(p *projects.Project) *projects.Value {
				return field.At(&p.Model(m.ID).Line)
			})))
		switch field.Name {
		case "headway":
			rows = append(rows,
				s.Row("Losses M", "toleratedLosses",
					editor.Text(s, "toleratedLosses", "from the headway", func(p *projects.Project) *projects.Value {
						return &p.Model(m.ID).ToleratedLosses
					})))
		case "rbcDelay":
			rows = slices.Concat(rows,
				s.Delay("linkDelay", m.LinkDelay, "It is that of each transmission, up and down.",
					func(p *projects.Project, v projects.Value) { p.Model(m.ID).LinkDelay = v }))
		}
	}
	return rows
}

// Tools implements editor.Rules.
func (Rules) Tools() []editor.Tool { return nil }

// Advice implements editor.Rules.
func (Rules) Advice(string) string {
	return "Drag a slider, or click the line's name on the left for all its numbers."
}

// Add implements editor.Rules.
func (Rules) Add(*projects.Model, string) string { return "" }

// Link implements editor.Rules.
func (Rules) Link(*projects.Project, string, string, string) (diagram.Key, error) {
	return diagram.Key{}, errors.New("a line has nothing to link; open it as a Petri net to change its protocol")
}

// Remove implements editor.Rules.
func (Rules) Remove(*projects.Project, string, []diagram.Key) {}

// Reveal implements editor.Rules.
func (Rules) Reveal(*projects.Project, string, string) {}

// Open implements editor.Rules.
func (Rules) Open(*editor.Canvas, diagram.Key, diagram.Point) bool { return true }

// Inspect implements editor.Rules.
func (Rules) Inspect(*editor.Canvas, diagram.Key) []widgets.Row { return nil }

// Menu implements editor.Rules.
func (Rules) Menu(*editor.Canvas, diagram.Key) []*fyne.MenuItem { return nil }
