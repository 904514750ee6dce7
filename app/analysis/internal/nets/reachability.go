package nets

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"ramify/app/internal/study"
	"ramify/internal/suggest"
	"ramify/projects"
	"ramify/solvers/petri"
	"ramify/widgets/chart"
	"ramify/widgets/table"
)

// initialState returns a function that gives a net's initial state, with crisp values.
func initialState(j *study.Job) func() *petri.State {
	j.RefuseSimulation()
	net, scope := compileNet(j)
	return func() *petri.State { return net.Start(scope.Slots()) }
}

func init() {
	study.Register(study.Kind{
		Name: "reachability", Title: "Reachable markings", Subject: projects.PetriNet, Order: 340,
		Settings: []study.Setting{study.ModelSetting, markingLimit},
		Prepare: func(j *study.Job) []study.Task {
			start := initialState(j)
			limit := markingLimit.Read(j)
			return []study.Task{
				func(ctx context.Context, r *study.Draft) error { return reach(ctx, r, start(), limit) },
			}
		},
	})
}

func transitionNames(net *petri.Net, transitions []int) []string {
	names := make([]string, len(transitions))
	for i, t := range transitions {
		names[i] = net.Transitions[t].Name
	}
	return names
}

func reach(ctx context.Context, r *study.Draft, state *petri.State, limit int) error {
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
	r.Values = study.Values{
		{Name: "markings", Label: "Markings", Number: float64(found.Markings)},
		{Name: "deadMarkings", Label: "Deadlocks", Number: float64(found.Dead)},
	}
	bounds := r.AddTable("bounds", "Bounds", study.Headed("place", "Place"), study.Headed("min", "Fewest tokens"),
		study.Headed("max", "Most tokens"))
	if tooLarge {
		r.Values = study.Values{{Name: "markings", Label: "Markings", Number: math.Inf(1)}}
		r.Summary = fmt.Sprintf("T%s. Firing %s adds to that, and can be repeated for ever.", err.Error()[1:],
			suggest.Path(transitionNames(net, size.Pump)))
		r.Accuracy = append(r.Accuracy, "The search ends at that proof. So deadlocks are not counted, "+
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
		r.Diagram = &study.Overview{Values: map[string]float64{}, Caption: "The most tokens that each place can hold"}
		for i, place := range net.Places {
			bounds.AddNamed(place.Name, found.Least[i], found.Most[i])
			c.Bars = append(c.Bars, chart.Bar{Label: place.Name, Value: found.Most[i]})
			r.Diagram.Values[place.Name] = found.Most[i]
		}
		slices.SortStableFunc(c.Bars, func(a, b chart.Bar) int { return cmp.Compare(b.Value, a.Value) })
		r.Charts = append(r.Charts, c)
		deadlocks := "no deadlock"
		if found.Dead > 0 {
			deadlocks = study.Counted(found.Dead, "deadlock")
		}
		r.Summary = fmt.Sprintf("The net reaches %s, with %s. No place holds more than %s.",
			study.Counted(found.Markings, "marking"), deadlocks, study.Counted(int(slices.Max(found.Most)), "token"))
		if found.Unused != nil {
			r.Summary += fmt.Sprintf(" %s can never fire.", suggest.List(transitionNames(net, found.Unused)))
		}
	}
	dead := r.AddTable("dead", "Deadlocks", study.Column{
		Key: "marking", Heading: "Deadlock", Meaning: "A deadlock is a marking in which no transition is enabled.",
	}, study.Headed("steps", "Firings"), study.Headed("sequence", "Shortest firing sequence"))
	for i, end := range found.Ends {
		way := transitionNames(net, end.Way)
		dead.Add(table.Text(net.Describe(end.Tokens)), table.Number(float64(len(way))),
			table.Text(strings.Join(way, ", ")))
		r.Findings = append(r.Findings, study.Finding{Title: fmt.Sprintf("Replay deadlock %d", i+1), Firings: way})
		if i == 0 {
			r.Summary += fmt.Sprintf(" The nearest deadlock is %s away.", study.Counted(len(way), "firing"))
		}
	}
	if found.Dead > len(found.Ends) {
		r.Accuracy = append(r.Accuracy, fmt.Sprintf("The table lists the nearest %d deadlocks.", len(found.Ends)))
	}
	return nil
}
