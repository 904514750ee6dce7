package compile

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"ramify/internal/element"
	"ramify/internal/figure"
	"ramify/internal/lists"
	"ramify/solvers/delay"
	"ramify/solvers/expr"
	"ramify/solvers/petri"
)

// Marked compiles an expression that may name places, in a scope that has them.
func Marked(scope *expr.Scope, v element.Value, mayBeFuzzy bool) (petri.Number, error) {
	f, err := scope.Formula(string(v))
	if err != nil {
		return petri.Number{}, err
	}
	n := petri.Number{Formula: f, Reads: scope.Variables(f)}
	if scope.IsFuzzy(f) && !mayBeFuzzy {
		err = fmt.Errorf("%s is fuzzy, and only delays, weights and measures may be; use a crisp parameter", f)
	} else if n.Reads == nil {
		_, err = scope.Support(f)
	}
	return n, err
}

// Net is a Petri net as it is drawn.
type Net struct {
	ID          string
	Places      []element.Place
	Transitions []element.Transition
	Arcs        []element.Arc
	Comments    []element.Comment
}

func (m *Net) placeIDs() []string {
	return lists.Map(m.Places, func(p element.Place) string { return p.ID })
}

func (m *Net) nodeIDs() []string {
	return append(m.placeIDs(), lists.Map(m.Transitions, func(t element.Transition) string { return t.ID })...)
}

func (m *Net) place(id string) *element.Place {
	return lists.Find(m.Places, func(p *element.Place) bool { return p.ID == id })
}

// Compile returns the net ready to solve, the scope of its formulas, and its problems.
func (m *Net) Compile(parameters *expr.Scope) (*petri.Net, *expr.Scope, element.Problems) {
	b := &netBuilder{
		model:       m,
		scope:       parameters.With(m.placeIDs()),
		net:         &petri.Net{},
		places:      map[string]int{},
		transitions: map[string]int{},
	}
	for i, p := range m.Places {
		b.declare("place", p.ID, b.places, i)
		place := petri.Place{
			Name:     p.ID,
			Tokens:   b.count(parameters, p, "tokens", p.Tokens),
			Capacity: b.count(parameters, p, "capacity", p.Capacity),
		}
		if place.Capacity > 0 && place.Tokens > place.Capacity {
			b.report("place", p.ID, "tokens",
				fmt.Errorf("%s tokens are more than its capacity of %s; change one of them", figure.Full(place.Tokens),
					figure.Full(place.Capacity)))
		}
		b.net.Places = append(b.net.Places, place)
	}
	for i := range m.Transitions {
		b.declare("transition", m.Transitions[i].ID, b.transitions, i)
		b.net.Transitions = append(b.net.Transitions, b.transition(&m.Transitions[i]))
	}
	for i, name := range element.Arrows(m.Arcs, element.ArcEnds) {
		b.addArc(&m.Arcs[i], name.String())
	}
	if len(m.Places) == 0 {
		b.report("model", m.ID, "", errors.New("the net has no place; add one"))
	}
	for _, t := range b.net.Transitions {
		if len(t.Inputs)+len(t.Outputs)+len(t.Updates) == 0 {
			b.problems = append(b.problems, element.Problem{
				Warning: true,
				Model:   m.ID,
				Kind:    "transition",
				ID:      t.Name,
				Cause:   errors.New("firing it changes nothing; give it an arc or an update"),
			})
		}
	}
	return b.net, b.scope, b.problems
}

type netBuilder struct {
	model               *Net
	scope               *expr.Scope
	net                 *petri.Net
	places, transitions map[string]int
	problems            element.Problems
}

func (b *netBuilder) report(kind, id, field string, cause error) {
	if cause != nil {
		b.problems = append(b.problems, element.Problem{
			Model: b.model.ID,
			Kind:  kind,
			ID:    id,
			Field: field,
			Cause: cause,
		})
	}
}

func (b *netBuilder) declare(kind, id string, index map[string]int, i int) {
	_, isPlace := b.places[id]
	if _, isTransition := b.transitions[id]; isPlace || isTransition {
		b.report(kind, id, "id", errors.New("two nodes have this id; rename one"))
	} else if id == "" {
		b.report(kind, id, "id", errors.New("it has no id; give it one"))
	}
	index[id] = i
}

func (b *netBuilder) count(scope *expr.Scope, p element.Place, field string, v element.Value) float64 {
	if v == "" {
		return 0
	}
	n, err := v.Whole(scope, 0, petri.MostTokens)
	b.report("place", p.ID, field, err)
	return float64(n)
}

func (b *netBuilder) transition(t *element.Transition) petri.Transition {
	number := func(field string, v element.Value) (n petri.Number) {
		if v != "" {
			var err error
			n, err = Marked(b.scope, v, field == "weight")
			if err == nil && field == "weight" && n.Reads == nil {
				err = element.CheckEnds(b.scope, n.Formula, func(x float64) error {
					if x < 0 {
						return fmt.Errorf("the weight is %s; it must be 0 or more", figure.Plain(x))
					}
					return nil
				})
			}
			b.report("transition", t.ID, field, err)
			if err != nil {
				return petri.Number{}
			}
		}
		return n
	}
	built := petri.Transition{
		Name:     t.ID,
		Weight:   number("weight", t.Weight),
		Priority: number("priority", t.Priority),
		Guard:    number("guard", t.Guard),
	}
	kind, args, err := element.CompileDelay(b.scope, t.Delay)
	if t.Delay == "" {
		err = errors.New("the transition has no delay; give it one, such as immediate or exponential(0.1)")
	}
	b.report("transition", t.ID, "delay", err)
	if err != nil {
		kind = delay.Immediate
		args = nil
	}
	if doubt := element.DoubtDelay(b.scope, kind, args); doubt != nil {
		b.report("transition", t.ID, "delay", doubt)
		b.problems[len(b.problems)-1].Warning = true
	}
	built.Kind = kind
	built.Args = lists.Map(args, func(f *expr.Formula) petri.Number {
		return petri.Number{Formula: f, Reads: b.scope.Variables(f)}
	})
	for assignment := range strings.SplitSeq(string(t.Update), ";") {
		name, value, found := strings.Cut(assignment, "=")
		name = strings.TrimSpace(name)
		switch place, known := b.places[name]; {
		case name == "" && !found:
		case !found || strings.TrimSpace(value) == "":
			b.report("transition", t.ID, "update",
				fmt.Errorf("%q sets nothing; write it as in A = 0; B = B + 1", strings.TrimSpace(assignment)))
		case !known:
			b.report("transition", t.ID, "update", element.NoSuch("place", name, b.model.placeIDs()))
		case slices.ContainsFunc(built.Updates, func(a petri.Arc) bool { return a.Place == place }):
			b.report("transition", t.ID, "update",
				fmt.Errorf("%s is set twice, and all are set at once; keep one", name))
		default:
			built.Updates = append(built.Updates, petri.Arc{
				Place:  place,
				Number: number("update", element.Value(value)),
			})
		}
	}
	return built
}

func (b *netBuilder) addArc(a *element.Arc, name string) {
	var arc petri.Arc
	if a.Weight != "" {
		var err error
		arc.Number, err = Marked(b.scope, a.Weight, false)
		if err == nil && arc.Reads == nil {
			_, err = a.Weight.Whole(b.scope, 0, petri.MostTokens)
		}
		b.report("arc", name, "weight", err)
	}
	from, fromPlace := b.places[a.From]
	to, toPlace := b.places[a.To]
	source, fromTransition := b.transitions[a.From]
	target, toTransition := b.transitions[a.To]
	switch {
	case fromPlace && toTransition && a.Inhibitor:
		arc.Place = from
		b.net.Transitions[target].Inhibitors = append(b.net.Transitions[target].Inhibitors, arc)
	case fromPlace && toTransition:
		arc.Place = from
		b.net.Transitions[target].Inputs = append(b.net.Transitions[target].Inputs, arc)
	case fromTransition && toPlace && a.Inhibitor:
		b.report("arc", name, "inhibitor",
			errors.New("an inhibitor arc runs from a place to a transition; turn it round, or make it a plain arc"))
	case fromTransition && toPlace:
		arc.Place = to
		b.net.Transitions[source].Outputs = append(b.net.Transitions[source].Outputs, arc)
	case fromPlace && toPlace, fromTransition && toTransition:
		b.report("arc", name, "", errors.New("an arc joins a place and a transition, and this joins two of a kind; "+
			"put the other kind between them"))
	default:
		missing := a.From
		known := []string(nil)
		if fromPlace || fromTransition {
			missing = a.To
		}
		if len(b.problems) < problemsHinted {
			known = b.model.nodeIDs()
		}
		b.report("arc", name, "", element.NoSuch("place or transition", missing, known))
	}
}
