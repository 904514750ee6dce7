package compile

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"ramify/internal/element"
	"ramify/internal/figure"
	"ramify/internal/lists"
	"ramify/internal/units"
	"ramify/solvers/availability"
	"ramify/solvers/delay"
	"ramify/solvers/expr"
)

// Chain is a Markov chain as it is drawn.
type Chain struct {
	ID          string
	Step        element.Value
	States      []element.State
	Transitions []element.Transition
}

func (m *Chain) nodeIDs() []string {
	return lists.Map(m.States, func(s element.State) string { return s.ID })
}

// Compile returns the chain ready to solve, with its problems.
func (m *Chain) Compile(scope *expr.Scope) (*availability.Model, element.Problems) {
	b := &chainBuilder{model: m, scope: scope, chain: &availability.Model{}, index: make(map[string]int, len(m.States))}
	step, err := compileStep(scope, m.Step)
	b.chain.Step = step
	b.report("model", m.ID, "step", err)
	b.addStates()
	for i, arrow := range element.Arrows(m.Transitions, element.TransitionEnds) {
		b.addTransition(&m.Transitions[i], arrow.String())
	}
	if b.problems.Err() == nil {
		b.checkRows()
		b.checkReach()
	}
	return b.chain, b.problems
}

type chainBuilder struct {
	model    *Chain
	scope    *expr.Scope
	chain    *availability.Model
	index    map[string]int
	problems element.Problems
}

func (b *chainBuilder) report(kind, id, field string, cause error) {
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

func (b *chainBuilder) warn(kind, id, cause string) {
	b.problems = append(b.problems, element.Problem{
		Warning: true,
		Model:   b.model.ID,
		Kind:    kind,
		ID:      id,
		Cause:   errors.New(cause),
	})
}

func (b *chainBuilder) number(v element.Value, power int, check func(float64) error) (*expr.Formula, error) {
	formula, err := formulaOf(b.scope, v, power)
	if err == nil {
		err = element.CheckEnds(b.scope, formula, check)
	}
	return formula, err
}

// cost compiles one, which may be negative for a gain. It returns nil if there is none.
func (b *chainBuilder) cost(kind, id string, v element.Value, power int) *expr.Formula {
	if v == "" {
		return nil
	}
	formula, err := b.number(v, power, func(x float64) error {
		if !(math.Abs(x) <= greatestCost) {
			return fmt.Errorf("it is %s; give a cost of at most 1e100 in size", figure.Plain(x))
		}
		return nil
	})
	b.report(kind, id, "cost", err)
	return formula
}

const greatestCost = 1e100

func checkRate(x float64) error { return delay.Exponential.Check(0, x) }

func checkProbability(x float64) error {
	if x >= 0 && x <= 1 {
		return nil
	}
	return fmt.Errorf("the probability is %s; it must lie between 0 and 1", figure.Plain(x))
}

// checkSum holds every value that a sum of formulas can take against a domain.
func (b *chainBuilder) checkSum(formulas []*expr.Formula, check func(float64) error) error {
	var crisp float64
	terms := []string{"0"}
	for _, f := range formulas {
		if b.scope.IsFuzzy(f) {
			terms = append(terms, "("+f.String()+")")
		} else {
			crisp += b.scope.Crisp(f)
		}
	}
	if len(terms) == 1 {
		return check(crisp)
	}
	terms[0] = figure.Full(crisp)
	_, err := b.number(element.Value(strings.Join(terms, " + ")), units.Pure, check)
	return err
}

func (b *chainBuilder) addStates() {
	var initial []*expr.Formula
	before := len(b.problems)
	for i, s := range b.model.States {
		if _, twice := b.index[s.ID]; twice {
			b.report("state", s.ID, "id", errors.New("two states have this id; rename one"))
		} else if s.ID == "" {
			b.report("state", s.ID, "id", errors.New("it has no id; give it one"))
		}
		state := availability.State{Name: s.ID, Down: s.Down}
		if s.Initial != "" && s.Initial != "0" {
			var err error
			state.Initial, err = b.number(s.Initial, units.Pure, checkProbability)
			b.report("state", s.ID, "initial", err)
			initial = append(initial, state.Initial)
		}
		state.Cost = b.cost("state", s.ID, s.Cost, units.Rate)
		b.index[s.ID] = i
		b.chain.States = append(b.chain.States, state)
	}
	if len(initial) == 0 {
		b.report("model", b.model.ID, "",
			errors.New("there is no initial state; mark the state that the system starts in"))
	} else if len(b.problems) == before {
		b.report("model", b.model.ID, "", b.checkSum(initial, func(sum float64) error {
			if math.Abs(sum-1) > availability.Slack {
				return fmt.Errorf("the initial probabilities add up to %s; make them add up to 1", figure.Plain(sum))
			}
			return nil
		}))
	}
}

func (b *chainBuilder) addTransition(t *element.Transition, name string) {
	before := len(b.problems)
	ends := [2]int{}
	for i, id := range []string{t.From, t.To} {
		var known bool
		ends[i], known = b.index[id]
		if !known && len(b.problems) < problemsHinted {
			b.report("transition", name, []string{"from", "to"}[i], element.NoSuch("state", id, b.model.nodeIDs()))
		} else if !known {
			b.report("transition", name, []string{"from", "to"}[i], fmt.Errorf("there is no state %q", id))
		}
	}
	built := availability.Transition{Name: name, To: ends[1], Kind: delay.Exponential, Args: make([]*expr.Formula, 1)}
	var field string
	var err error
	switch discrete := b.model.Step != ""; {
	case discrete && t.Rate+t.Delay != "":
		err = errors.New("the chain has a step, so its transitions have a probability; " +
			"give one in place of the rate or delay, or remove the step")
	case !discrete && t.Probability != "":
		err = errors.New("a probability needs a chain with a step; give the model one, or give the transition a rate " +
			"instead")
	case t.Rate != "" && t.Delay != "":
		err = errors.New("it has both a rate and a delay; remove one")
	case discrete:
		field = "probability"
		built.Args[0], err = b.number(t.Probability, units.Pure, checkProbability)
	case t.Delay != "":
		field = "delay"
		built.Kind, built.Args, err = element.CompileDelay(b.scope, t.Delay)
	default:
		field = "rate"
		built.Args[0], err = b.number(t.Rate, units.Rate, checkRate)
	}
	b.report("transition", name, field, err)
	built.Cost = b.cost("transition", name, t.Cost, units.Pure)
	if len(b.problems) > before {
		return
	}
	from := &b.chain.States[ends[0]]
	from.Transitions = append(from.Transitions, built)
	if doubt := element.DoubtDelay(b.scope, built.Kind, built.Args); doubt != nil && field != "probability" {
		b.report("transition", name, field, doubt)
		b.problems[before].Warning = true
	}
}

func (b *chainBuilder) checkRows() {
	for i, s := range b.chain.States {
		var all []*expr.Formula
		var fixed []float64
		timed := slices.ContainsFunc(s.Transitions, func(t availability.Transition) bool {
			return t.Kind != delay.Exponential
		})
		for _, t := range s.Transitions {
			all = append(all, t.Args...)
			switch {
			case t.Kind == delay.Immediate:
				fixed = append(fixed, 0)
			case t.Kind == delay.Deterministic:
				fixed = append(fixed, b.scope.Crisp(t.Args[0]))
			case t.To == i && t.Cost == nil && !timed && b.chain.Step == 0:
				b.warn("transition", t.Name, "a rate from a state back to itself changes nothing; delete it")
			}
		}
		slices.Sort(fixed)
		if len(fixed) > 1 && fixed[1] <= fixed[0]*(1+1e-12) {
			b.warn("state", s.Name, "its fixed delays end at the same time, so each is taken with equal chance; "+
				"make one shorter if that is not meant")
		}
		if b.chain.Step > 0 {
			b.report("state", s.Name, "", b.checkSum(all, func(sum float64) error {
				if sum > 1+availability.Slack {
					return fmt.Errorf("the probabilities of leaving it add up to %s; keep their sum at or below 1",
						figure.Plain(sum))
				}
				return nil
			}))
		}
	}
}

func (b *chainBuilder) checkReach() {
	for i, depth := range b.chain.Depths() {
		if depth < 0 {
			b.warn("state", b.chain.States[i].Name, "it cannot be reached from an initial state, "+
				"so it counts for nothing; connect it or delete it")
		}
	}
	if !slices.ContainsFunc(b.model.States, func(s element.State) bool { return s.Down }) {
		b.warn("model", b.model.ID, "no state is down, so the system never fails; mark the states in which it has")
	}
}
