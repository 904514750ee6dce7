package galileo

import (
	"fmt"

	"ramify/internal/figure"
	"ramify/projects"
	"ramify/solvers/delay"
	"ramify/solvers/dynamic"
	"ramify/solvers/expr"
	"ramify/solvers/faulttree"
)

// settleWear gives each event with one phase the law that says the same. In the format an inspection sees only an
// event that has an interval, while in a project it sees any exponential event that has failed.
func (r *reader) settleWear() error {
	inspectors := map[string]string{}
	for _, g := range r.model.Gates {
		for _, input := range g.Inputs {
			if g.Type == "inspection" {
				inspectors[input] = g.ID
			}
		}
	}
	for i, e := range r.model.Events {
		law, args := e.Law.Call()
		inspector := inspectors[e.ID]
		switch {
		case law == "phased" && args[1] == "1" && args[2] == "1":
			r.model.Events[i].Law = projects.Call("exponential", args[0])
		case law == "exponential" && inspector != "":
			r.model.Events[i].Law = projects.Call("phased", args[0], "1", "0")
		case law != "phased" && inspector != "":
			return fmt.Errorf("%d: %q: it inspects %q, and only events with lambda and no repair can be renewed; "+
				"take that out of its list", r.lines[inspector], inspector, e.ID)
		}
	}
	return nil
}

// inspectionWord returns the type that an inspection is written with: NinspR, for N stages of the rate R.
func inspectionWord(g faulttree.Gate, role dynamic.Role, scope *expr.Scope) (string, error) {
	argument := func(i int) string { return figure.Full(scope.Crisp(role.Arguments()[i])) }
	switch role.Interval {
	case delay.Exponential:
		return "1insp" + argument(0), nil
	case delay.Erlang:
		return argument(0) + "insp" + argument(1), nil
	}
	return "", fmt.Errorf("gate %q: in Galileo the interval of an inspection is Erlang, and this one is %s; "+
		"make it erlang(stages, rate), which comes nearer to a fixed time the more stages it has", g.Name,
		role.Interval)
}
