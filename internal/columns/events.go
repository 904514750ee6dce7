package columns

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"ramify/internal/element"
	"ramify/internal/lists"
	"ramify/internal/units"
	"ramify/projects"
	"ramify/solvers/expr"
)

func event(r Row) *projects.Event { return &r.Model.Leaves()[r.Index] }

func eventRemarks(r Row) *projects.Remarks { return &event(r).Remarks }

// Events is the list of a tree's basic events. Their law follows from the figures that are filled.
var Events = List{
	Title:   "Events",
	Kind:    "event",
	IDs:     func(_ *projects.Project, m *projects.Model) []string { return m.EventIDs() },
	Remarks: eventRemarks,
	Columns: around(nodeID(func(r Row) string { return event(r).ID }), eventRemarks,
		figure("failure rate"), meanTime("failure rate"),
		figure("repair rate"), meanTime("repair rate"),
		figure("test interval"), figure("probability"), figure("frequency"),
		Column{Title: "Enabler", Options: []string{"no", "yes"}, Get: isEnabler, set: setEnabler},
		Column{Title: "Law", IsProse: true, Get: otherLaw, set: setWholeLaw},
		words("Group", func(r Row) *string { return &event(r).Group })),
}

// blocks is the list of a diagram's blocks, which are as events are.
var blocks = List{
	Title:   "Blocks",
	Kind:    "block",
	IDs:     Events.IDs,
	Remarks: eventRemarks,
	Columns: slices.Insert(slices.Clone(Events.Columns), Events.Column("Group"),
		Column{Title: "Same as", Get: func(r Row) string { return event(r).Same }}),
}

// tabulated lists the laws that the columns of figures show in full.
var tabulated = []string{"repairable", "exponential", "tested", "probability", "frequency"}

func figuresOf(e *projects.Event) element.Figures {
	name, _, _ := strings.Cut(string(e.Law), "(")
	name = strings.TrimSpace(name)
	if name != "periodic" && !slices.Contains(tabulated, name) {
		return nil
	}
	figures := element.FiguresOf(e.Law)
	// So they do a periodic one with a repair, if its first test comes after one interval.
	if name == "periodic" && (figures["repair rate"] == "" || figures[element.FirstTest] != figures["test interval"]) {
		return nil
	}
	return figures
}

func isEnabler(r Row) string {
	if event(r).Enabler {
		return "yes"
	}
	return "no"
}

func setEnabler(r Row, text string) error {
	switch strings.ToLower(text) {
	case "yes", "true", "x", "1":
		SetEnabler(r.Model, event(r), true)
	case "no", "false", "", "0":
		SetEnabler(r.Model, event(r), false)
	default:
		return fmt.Errorf("it is %q; write yes or no", text)
	}
	return nil
}

// SetEnabler makes an event an enabler or not, and with it the other members of its common-cause group.
func SetEnabler(m *projects.Model, e *projects.Event, enabler bool) {
	e.Enabler = enabler
	cause := m.CommonCause(e.ID)
	for i := 0; i < len(m.Leaves()) && cause != nil; i++ {
		if slices.Contains(cause.Members, m.Leaves()[i].ID) {
			m.Leaves()[i].Enabler = enabler
		}
	}
}

// otherLaw returns the law of an event that the columns of figures do not show.
func otherLaw(r Row) string {
	if len(figuresOf(event(r))) > 0 {
		return ""
	}
	return string(event(r).Law)
}

func setWholeLaw(r Row, text string) error {
	if text == "" {
		return nil // The figures beside it say what it is to be.
	}
	law, err := checked(text)
	event(r).Defaults = ""
	SetLaw(r.Model, event(r), projects.Value(law))
	return err
}

func figure(name string) Column {
	return Column{
		Title:     strings.ToUpper(name[:1]) + name[1:],
		TimePower: element.Quantities[name].TimePower,
		IsFormula: true,
		Figure:    name,
		Get: func(r Row) string {
			text := figuresOf(event(r))[name]
			if _, isTime := element.MeanTimeIn(text); isTime && element.MeanTimes[name] != "" {
				return ""
			}
			return text
		},
	}
}

func meanTime(rate string) Column {
	return Column{
		Title:      element.MeanTimes[rate],
		TimePower:  units.Time,
		IsFormula:  true,
		Figure:     rate,
		isMeanTime: true,
		Get: func(r Row) string {
			if time, isTime := element.MeanTimeIn(figuresOf(event(r))[rate]); isTime {
				return time
			}
			return ""
		},
	}
}

// addFigure gathers what a cell says. A rate and its mean time are one figure.
func (c *Column) addFigure(figures element.Figures, r Row, text string) error {
	if text == "" {
		if _, given := figures[c.Figure]; !given && c.Get(r) != "" {
			figures[c.Figure] = ""
		}
		return nil
	}
	if figures[c.Figure] != "" {
		return fmt.Errorf("the %s is given too; clear one of the two", c.Figure)
	}
	quantity := c.Figure
	if c.isMeanTime {
		quantity = c.Title
	}
	text, err := Entered(r.Project, quantity, event(r).ID, text)
	if c.isMeanTime {
		text = element.RateOf(text)
	}
	figures[c.Figure] = text
	return err
}

// SetFigures gives an event the law that has some figures; see element.WithFigures.
func SetFigures(r Row, given element.Figures) error {
	e := event(r)
	_, hasRepair := given["repair rate"]
	if given["test interval"] != "" && !hasRepair && slices.Contains(element.DefaultsOf(&e.Remarks), "repair rate") {
		given["repair rate"] = "" // A repair that nobody has entered does not follow the test.
	}
	law, added, err := element.WithFigures(e.Law, given)
	if err != nil {
		return err
	}
	figures := element.FiguresOf(law)
	element.KeepDefaults(&e.Remarks, func(name string) bool { return given[name] == "" && figures[name] != "" })
	element.MarkDefaults(&e.Remarks, added...)
	if !law.Same(e.Law) {
		SetLaw(r.Model, e, law)
	}
	return nil
}

// SetLaw gives an event a law, and with it the other members of its common-cause group. They keep their first tests.
func SetLaw(m *projects.Model, e *projects.Event, law projects.Value) {
	e.Law = law
	cause := m.CommonCause(e.ID)
	if cause == nil {
		return
	}
	for i := range m.Leaves() {
		if slices.Contains(cause.Members, m.Leaves()[i].ID) {
			m.Leaves()[i].Law = element.WithFirstTestOf(law, m.Leaves()[i].Law)
			m.Leaves()[i].Defaults = e.Defaults
		}
	}
}

// Entered checks what has been typed for one of element.Quantities, and returns what is to stand for it.
// A fuzzy number becomes a parameter, named after its owner.
func Entered(p *projects.Project, quantity, owner, text string) (string, error) {
	text, err := checked(text)
	if err != nil {
		return text, err
	}
	if IsFuzzy(projects.Value(text)) {
		return AddParameter(p, quantity, owner, projects.Value(text)), nil
	}
	if !p.IsLiteral(projects.Value(text)) {
		return text, nil
	}
	unitsAlone := (&projects.Project{TimeUnit: p.TimeUnit}).Scope()
	_, err = element.Measure(unitsAlone, projects.Value(text), element.Quantities[quantity].TimePower)
	return text, err
}

// IsFuzzy reports whether a value is written as a fuzzy number.
func IsFuzzy(v projects.Value) bool {
	shape, corners := v.Call()
	return expr.IsFuzzyShape(shape) && len(corners) > 0
}

// AddParameter adds one for a quantity of an element, and returns its name.
func AddParameter(p *projects.Project, quantity, owner string, value projects.Value) string {
	stem := expr.MakeName(element.Quantities[quantity].Stem + "_" + owner)
	name := projects.FreshName(stem, p.ReservedNames("parameter"))
	p.Parameters = append(p.Parameters, NewParameter(p, quantity, name, value))
	return name
}

// NewParameter returns one with the unit that suits a quantity, or with that which its value carries.
func NewParameter(p *projects.Project, quantity, name string, value projects.Value) projects.Parameter {
	power := element.Quantities[quantity].TimePower
	bare, typed := element.SplitUnit(value)
	unit, _ := units.Named(typed)
	isConverted := typed == "FIT" || slices.Contains(projects.TimeUnits(), strings.TrimPrefix(typed, "/"))
	if isConverted && unit.Power == power && p.IsLiteral(value) {
		return projects.Parameter{Name: name, Value: bare, Unit: typed}
	}
	return projects.Parameter{Name: name, Value: value, Unit: units.Of(power, p.Unit())}
}

func gate(r Row) *projects.Gate { return &r.Model.Gates[r.Index] }

func gateRemarks(r Row) *projects.Remarks { return &gate(r).Remarks }

var gates = List{
	Title: "Gates",
	Kind:  "gate",
	IDs: func(_ *projects.Project, m *projects.Model) []string {
		return lists.Map(m.Gates, func(g projects.Gate) string { return g.ID })
	},
	Remarks: gateRemarks,
	Columns: around(nodeID(func(r Row) string { return gate(r).ID }), gateRemarks,
		slices.Concat([]Column{gateType, gateInputs}, lists.Map(element.GateNumbers, gateNumber))...),
}

var gateType = Column{
	Title:   "Type",
	Options: element.GateTitles(),
	Get:     func(r Row) string { return element.GateTitle(gate(r).Type) },
	set: func(r Row, text string) error {
		kind := element.GateCalled(text)
		if kind == nil {
			return projects.NoSuch("type of gate", text, element.GateTitles())
		}
		element.SetGateType(gate(r), kind.Name)
		return nil
	},
}

var gateInputs = Column{
	Title:   "Inputs",
	IsProse: true,
	IsOwn:   true,
	Get:     func(r Row) string { return strings.Join(gate(r).Inputs, ", ") },
	set: func(r Row, text string) error {
		inputs := lists.Map(strings.Split(text, ","), strings.TrimSpace)
		gate(r).Inputs = lists.Filter(inputs, func(id string) bool { return id != "" })
		if slices.Contains(r.Model.Above(gate(r).ID), gate(r).ID) {
			return fmt.Errorf("%s would be its own input; leave out the gate that it feeds", gate(r).ID)
		}
		return nil
	},
}

func gateNumber(number element.GateNumber) Column {
	c := formula(number.Label, units.Pure, func(r Row) *projects.Value { return number.In(gate(r)) })
	if number.IsTime {
		c.TimePower = units.Time
	}
	set := c.set
	c.set = func(r Row, text string) error {
		if kind := element.GateKindOf(gate(r).Type); text != "" && kind.Number != number.Field {
			return fmt.Errorf("a gate of the type %s has none; change its type first",
				cmp.Or(element.GateTitle(kind.Name), gate(r).Type))
		}
		return set(r, text)
	}
	return c
}
