package branches

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"ramify/internal/columns"
	"ramify/internal/element"
	"ramify/projects"
	"ramify/solvers/expr"
)

// DataHint shows what Specify takes.
const DataHint = "10 FIT; 8 h · p = 1e-3 · AND · 2 failed"

var (
	votingForm = regexp.MustCompile(`(?i)^(?:(?:at least|≥|>=) ?(\d+)(?: failed)?|(\d+) failed)$`)
	// namedForm matches a figure that says what it is, as in "MTBF 5 yr" and "p = 1e-3".
	namedForm = regexp.MustCompile(`(?i)^(?:(p|q|w|mtbf|mttr|test) ?= ?|(mtbf|mttr|test) (?:every )?)(\S.*)$`)
)

// titles holds the column of events that each such word stands for.
var titles = map[string]string{
	"p": "Probability", "q": "Probability", "w": "Frequency", "mtbf": "MTBF", "mttr": "MTTR", "test": "Test interval",
}

// unnamed holds the columns of the figures that do not say what they are, in their order.
var unnamed = []string{"Failure rate", "MTTR"}

// gateIn reads a type of gate, with its k if it votes.
func gateIn(text string) (kind *element.GateKind, k projects.Value) {
	if match := votingForm.FindStringSubmatch(text); match != nil {
		return element.GateKindOf("atleast"), projects.Value(match[1] + match[2])
	}
	return element.GateCalled(text), ""
}

// Specify gives a node what one short text says: a type of gate, a law, or figures between semicolons.
// An event that is given a type of gate is developed.
func (t *Tree) Specify(id, text string) error {
	text = strings.TrimSpace(text)
	m := t.model()
	kind, k := gateIn(text)
	switch {
	case text == "":
		return nil
	case kind == nil && m.Event(id) == nil:
		return projects.NoSuch("type of gate", text, element.GateTitles())
	case kind == nil:
		return t.specifyEvent(id, text)
	case m.Gate(id) == nil:
		if _, err := t.Develop(id); err != nil {
			return err
		}
	}
	element.SetGateType(m.Gate(id), kind.Name)
	if k != "" {
		m.Gate(id).K = k
	}
	return nil
}

func (t *Tree) specifyEvent(id, text string) error {
	m := t.model()
	row := columns.Row{Project: t.project, Model: m, Index: slices.Index(m.EventIDs(), id)}
	name, _ := projects.Value(text).Call()
	if element.LawNamed(name) != nil && t.project.Parameter(text) == nil || element.LinkNamed(name) != nil {
		return columns.Events.Set(row, map[int]string{columns.Events.Column("Law"): text})
	}
	cells := map[int]string{}
	for i, part := range strings.Split(text, ";") {
		part = strings.TrimSpace(part)
		title := ""
		if match := namedForm.FindStringSubmatch(part); match != nil {
			title = titles[strings.ToLower(match[1]+match[2])]
			part = match[3]
		} else if i < len(unnamed) {
			title = unnamed[i]
		} else {
			return errors.New("there are more figures than a rate and an MTTR; name the others, as in test = 1 yr")
		}
		if missing := t.undefinedIn(part); missing != "" {
			return fmt.Errorf("there is no parameter or type of gate %q; write one of these: %s", missing, DataHint)
		}
		cells[columns.Events.Column(title)] = part
	}
	return columns.Events.Set(row, cells)
}

func (t *Tree) undefinedIn(text string) string {
	defined := func(name string) bool { return t.project.Parameter(name) != nil }
	if _, err := expr.Parse(text); err != nil {
		return ""
	}
	for _, name := range expr.References(text, defined) {
		if !defined(name) {
			return name
		}
	}
	return ""
}

// Data spells what a node is in the form that Specify reads. It is empty for an event that has only defaults.
func Data(m *projects.Model, id string) string {
	if g := m.Gate(id); g != nil && g.K != "" && votingForm.MatchString(string(g.K)+" failed") {
		return string(g.K) + " failed"
	} else if g != nil {
		return element.GateTitle(g.Type)
	}
	e := m.Event(id)
	if e == nil || e.Defaults == element.AsDefault(e.Law).Defaults && e.Defaults != "" {
		return ""
	}
	name, args := e.Law.Call()
	figures := element.FiguresOf(e.Law)
	mttr, isTime := element.MeanTimeIn(figures["repair rate"])
	switch {
	case name == "repairable" && isTime:
		return args[0] + "; " + mttr
	case name == "repairable" && e.Defaults == "repair rate":
		return args[0]
	}
	return string(e.Law)
}
