package sheet

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
	"gonum.org/v1/gonum/stat/distuv"

	"ramify/internal/figure"
	"ramify/projects"
	"ramify/solvers/expr"
)

// A log may have so many different states.
const maxStates = 200

// EstimateChain adds to p the discrete chain that fits a log of observed states
// best, and returns its id, with notes. Step is that of the log in the project's unit, or 0 to take it from its times.
func EstimateChain(p *projects.Project, name string, data []byte, step float64) (id string, notes []string, err error) {
	log, err := readLog(data)
	if err != nil {
		return "", nil, fmt.Errorf("%s:%w", name, err)
	}
	rows, stateColumn := log.rows, log.stateColumn
	follows, step, err := log.consecutive(p, step)
	if err != nil {
		return "", nil, fmt.Errorf("%s: %w", name, err)
	}
	m := projects.Model{
		ID: projects.FreshName(expr.MakeName(strings.TrimSuffix(filepath.Base(name), filepath.Ext(name))),
			p.ModelIDs()),
		Kind: projects.Markov,
		Step: projects.Number(step),
	}
	numbers := map[string]int{}
	counts := map[[2]int]int{}
	breaks := 0
	// An accent is the same whether it is stored with its letter or after it.
	stateIn := func(r row) string { return norm.NFC.String(r.cell(stateColumn)) }
	for i, r := range rows {
		text := stateIn(r)
		_, known := numbers[text]
		if !known && len(numbers) == maxStates {
			return "", nil, fmt.Errorf("%s: cell %s: it is the state after the limit of %d; "+
				"sort the observations into fewer", name, cellName(r, stateColumn), maxStates)
		}
		if !known && text != "" {
			j := slices.IndexFunc(m.States, func(s projects.State) bool {
				return looksAlike(cmp.Or(s.Label, s.ID), text)
			})
			if j >= 0 {
				notes = append(notes, fmt.Sprintf("%q and %q count as two states; spell them alike if they are one",
					cmp.Or(m.States[j].Label, m.States[j].ID), text))
			}
			state := projects.State{ID: projects.FreshName(expr.MakeName(text), m.NodeIDs())}
			if state.ID != text {
				state.Label = text
			}
			numbers[text] = len(m.States)
			m.States = append(m.States, state)
		}
		if i > 0 && follows[i] && text != "" && rows[i-1].cell(stateColumn) != "" {
			counts[[2]int{numbers[stateIn(rows[i-1])], numbers[text]}]++
		} else if i > 0 {
			breaks++
		}
	}
	if len(counts) == 0 {
		return "", nil, fmt.Errorf("%s: it has no two observations one step apart; "+
			"check the step, and that there is a row for each", name)
	}
	if breaks > 0 {
		notes = append(notes, fmt.Sprintf("%s of the %s moves span a gap in the log, and are not counted",
			figure.Count(breaks), figure.Count(len(rows)-1)))
	}
	m.States[0].Initial = "1"
	m.Source = fmt.Sprintf("Estimated from %s observations in %s", figure.Count(len(rows)), filepath.Base(name))
	notes = append(slices.Concat(notes, log.notes, addMoves(&m, counts)), "it starts in the first state seen, "+
		"and no state is down until you mark one")
	p.Models = append(p.Models, m)
	return m.ID, notes, nil
}

// addMoves gives each move its share of those from its state, with the interval of Clopper and Pearson.
func addMoves(m *projects.Model, counts map[[2]int]int) (notes []string) {
	for from, state := range m.States {
		total := 0
		for to := range m.States {
			total += counts[[2]int{from, to}]
		}
		if total == counts[[2]int{from, from}] {
			notes = append(notes, state.ID+" is never seen to be left, so the chain stays there for good")
		}
		for to, other := range m.States {
			if n := counts[[2]int{from, to}]; n > 0 && to != from {
				low := distuv.Beta{Alpha: float64(n), Beta: float64(total - n + 1)}.Quantile(0.025)
				high := 1.0
				if n < total {
					high = distuv.Beta{Alpha: float64(n + 1), Beta: float64(total - n)}.Quantile(0.975)
				}
				m.Transitions = append(m.Transitions, projects.Transition{
					From:        state.ID,
					To:          other.ID,
					Probability: projects.Value(fmt.Sprintf("%d / %d", n, total)),
					Remarks: projects.Remarks{
						Source: fmt.Sprintf("Counted; the 95%% interval is %s to %s", figure.Short(low),
							figure.Short(high)),
					},
				})
			}
		}
	}
	return notes
}

// looksAlike reports whether two names differ only in case, spacing, the width of letters or a closing mark.
func looksAlike(a, b string) bool {
	plain := func(name string) string {
		name = strings.Join(strings.Fields(norm.NFKC.String(name)), "")
		return strings.TrimRight(name, ".,;!")
	}
	return strings.EqualFold(plain(a), plain(b))
}
