package analysis

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"ramify/internal/figure"
	"ramify/internal/suggest"
	"ramify/solvers/petri"
	"ramify/widgets/chart"
	"ramify/widgets/table"
)

// untimed returns a function that gives a net's initial state, with crisp values.
func (j *job) untimed() func() *petri.State {
	j.refuseSimulation()
	net, scope := j.net()
	return func() *petri.State { return net.Start(scope.Slots()) }
}

func reachabilityKind() Kind {
	return Kind{
		Name: "reachability", Title: "Reachable markings",
		Settings: []Setting{{"model", "Model", ""}, {"maxMarkings", "Markings ≤", "5000000"}},
		prepare: func(j *job) []task {
			start := j.untimed()
			limit := j.markingLimit()
			return []task{func(ctx context.Context, r *Result) error { return reach(ctx, r, start(), limit) }}
		},
	}
}

func transitionNames(net *petri.Net, transitions []int) []string {
	names := make([]string, len(transitions))
	for i, t := range transitions {
		names[i] = net.Transitions[t].Name
	}
	return names
}

func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return figure.Count(n) + " " + noun + "s"
}

func reach(ctx context.Context, r *Result, state *petri.State, limit int) error {
	net := state.Net
	found, err := petri.Explore(ctx, state, limit)
	size, tooLarge := errors.AsType[*petri.SizeError](err)
	if tooLarge && size.Growing == nil {
		return fmt.Errorf("%w; raise maxMarkings, or give that place a capacity", err)
	}
	if err != nil && !tooLarge {
		return err
	}
	r.Method = "breadth-first search, without delays and priorities"
	r.Values = Values{
		{"markings", "Markings", float64(found.Markings)},
		{"deadMarkings", "Dead markings", float64(found.Dead)},
	}
	bounds := r.addTable("bounds", "place", "min", "max")
	if tooLarge {
		r.Values = Values{{"markings", "Markings", math.Inf(1)}}
		r.Summary = fmt.Sprintf("T%s. Firing %s adds to that, and can be repeated for ever.", err.Error()[1:],
			suggest.Path(transitionNames(net, size.Pump)))
		r.Accuracy = append(r.Accuracy, "The search ends at that proof. So dead markings are not counted, "+
			"other places may grow too, and each minimum is the least found by then.")
		for _, place := range size.Growing {
			bounds.AddNamed(net.Places[place].Name, found.Least[place], math.Inf(1))
		}
	} else {
		c := &chart.Chart{
			Name:  "bounds",
			Tab:   "Bounds",
			Title: "Most tokens in each place",
			X:     chart.Axis{Label: "Tokens"},
		}
		r.Diagram = &Overview{Values: map[string]float64{}, Caption: "The most tokens that each place can hold"}
		for i, place := range net.Places {
			bounds.AddNamed(place.Name, found.Least[i], found.Most[i])
			c.Bars = append(c.Bars, chart.Bar{Label: place.Name, Value: found.Most[i]})
			r.Diagram.Values[place.Name] = found.Most[i]
		}
		slices.SortStableFunc(c.Bars, func(a, b chart.Bar) int { return cmp.Compare(b.Value, a.Value) })
		r.Charts = append(r.Charts, c)
		r.Summary = fmt.Sprintf("The net reaches %s, %s of them dead. No place holds more than %s.",
			counted(found.Markings, "marking"), figure.Count(found.Dead), counted(int(slices.Max(found.Most)), "token"))
		if found.Unused != nil {
			r.Summary += fmt.Sprintf(" %s can never fire.", suggest.List(transitionNames(net, found.Unused)))
		}
	}
	dead := r.addTable("dead", "marking", "steps", "sequence")
	for i, end := range found.Ends {
		way := transitionNames(net, end.Way)
		dead.Add(table.Text(net.Describe(end.Tokens)), table.Number(float64(len(way))),
			table.Text(strings.Join(way, ", ")))
		r.Findings = append(r.Findings, Finding{Title: fmt.Sprintf("Replay dead end %d", i+1), Firings: way})
		if i == 0 {
			r.Summary += fmt.Sprintf(" The nearest dead marking is %s away.", counted(len(way), "firing"))
		}
	}
	if found.Dead > len(found.Ends) {
		r.Accuracy = append(r.Accuracy, fmt.Sprintf("The table lists the nearest %d dead markings.", len(found.Ends)))
	}
	return nil
}
