package oris

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"ramify/internal/figure"
	"ramify/projects"
	"ramify/projects/internal/markup"
	"ramify/solvers/delay"
)

func (r *reader) readTransition(e *markup.Element) {
	var t projects.Transition
	t.ID = r.declare(e, &t.Remarks)
	t.Guard = r.formula(property(e, "10.default.enablingFunction")["enabling-function"])
	t.Update = r.update(property(e, "11.default.markingUpdate")["marking-update"])
	if reset := property(e, "12.default.resetTransitions")["reset-transitions"]; reset != "" {
		r.fail(e, "it restarts the timers of %s, which Ramify has no field for; "+
			"in ORIS, let it take and return a token of theirs instead", reset)
	}
	a := property(e, "transition.stochastic")
	t.Weight = unless("1", string(r.formula(a["weight"])))
	t.Priority = unless("0", a["priority"])
	switch kind := a["property-data-type"]; kind[strings.LastIndex(kind, ".")+1:] {
	case "immediate":
		t.Delay = "immediate"
	case "uniform":
		t.Delay = projects.Call("uniform", a["eft"], a["lft"])
	case "deterministic":
		t.Delay = projects.Call("deterministic", a["value"])
	case "exponential":
		t.Delay = projects.Call("exponential", string(r.formula(a["lambda"])))
	case "erlang":
		t.Delay = projects.Call("erlang", a["k"], a["lambda"])
	case "expolynomial":
		t.Delay = r.expolynomial(e, t.ID, a)
	default:
		r.note("%s has no delay that Ramify knows, and shows a problem until it is given one", t.ID)
	}
	r.model.Transitions = append(r.model.Transitions, t)
}

// One summand of a density is a product of these.
var factorForm = regexp.MustCompile(
	`^\*?(?:(\d+\.?\d*(?:[eE][-+]?\d+)?|\.\d+)|Exp\[([-+]?[\d.]*(?:[eE][-+]?\d+)?)\*?x\]|(x)(?:\^(\d+))?)`)

// terms reads a sum of c * Exp[a x] * x^n, or returns nil.
func terms(text string, from, to float64) (all []delay.Term) {
	for text = strings.Join(strings.Fields(text), ""); text != ""; {
		rest := strings.TrimLeft(text, "+-")
		term := delay.Term{From: from, To: to, Factor: 1}
		if all != nil && rest == text {
			return nil
		}
		if strings.Count(text[:len(text)-len(rest)], "-")%2 == 1 {
			term.Factor = -1
		}
		text = rest
		for match := factorForm.FindStringSubmatch(text); match != nil; match = factorForm.FindStringSubmatch(text) {
			number := func(text string) float64 {
				if strings.Trim(text, "+-") == "" {
					text += "1"
				}
				x, err := strconv.ParseFloat(text, 64)
				if err != nil {
					return math.NaN()
				}
				return x
			}
			text = text[len(match[0]):]
			if match[1] != "" {
				term.Factor *= number(match[1])
			} else if match[3] != "" {
				term.Power += number(match[4])
			} else {
				term.Decay -= number(match[2])
			}
		}
		if text == rest || math.IsNaN(term.Factor+term.Decay) {
			return nil
		}
		all = append(all, term)
	}
	return all
}

func (r *reader) expolynomial(e *markup.Element, id string, a map[string]string) projects.Value {
	list := func(name string) []string { return strings.Split(strings.Trim(a[name], "; "), ";") }
	pieces := list("expressions")
	froms := list("efts")
	tos := list("lfts")
	if len(froms) != len(pieces) || len(tos) != len(pieces) {
		r.fail(e, "its expressions, efts and lfts are not equally many; give each piece its two ends")
		return ""
	}
	var args []string
	for i, piece := range pieces {
		from, first := strconv.ParseFloat(strings.TrimSpace(froms[i]), 64)
		to, second := strconv.ParseFloat(strings.TrimSpace(tos[i]), 64)
		own := terms(piece, from, min(to, 1e100))
		if own == nil || cmp.Or(first, second) != nil {
			r.fail(e, "its density %q from %s to %s cannot be read; "+
				"write a sum of terms c * Exp[a x] * x^n between two numbers", piece, froms[i], tos[i])
			return ""
		}
		if trim(own) {
			r.note("the density of %s dips below 0 at an end, as its factors are rounded, so it is taken from %s to %s",
				id, figure.Full(own[0].From), figure.Full(own[0].To))
		}
		for k, term := range own {
			numbers := []float64{term.From, term.To, term.Factor, term.Power, term.Decay + 0}
			if len(pieces) == 1 && k > 0 {
				numbers = numbers[2:]
			}
			for _, x := range numbers {
				args = append(args, figure.Full(x))
			}
		}
	}
	if len(pieces) == 1 {
		return projects.Call("expolynomial", args...)
	}
	return projects.Call("expopiecewise", args...)
}

// trim moves an end of a piece inward, by a thousandth at most, to where its density is not negative.
func trim(piece []delay.Term) (moved bool) {
	negative := func(x float64) bool {
		var sum float64
		for _, t := range piece {
			sum += t.Factor * math.Pow(x, t.Power) * math.Exp(-t.Decay*x)
		}
		return sum < 0
	}
	ends := []float64{piece[0].From, piece[0].To}
	for i, outer := range slices.Clone(ends) {
		inner := outer + (ends[1-i]-outer)/1000
		if !negative(outer) || negative(inner) {
			continue
		}
		for range 24 {
			if middle := figure.Round((outer+inner)/2, 10); negative(middle) {
				outer = middle
			} else {
				inner = middle
			}
		}
		ends[i] = inner
		moved = true
	}
	for i := range piece {
		piece[i].From = ends[0]
		piece[i].To = ends[1]
	}
	return moved
}
