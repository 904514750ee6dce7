package pnml

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"ramify/projects"
)

// readTiming reads Ramify's own, ProM's or PIPE's.
func (r *reader) readTiming(e *element, t *projects.Transition) {
	own, prom := r.tool(e, toolName).Child("ramify"), r.tool(e, "StochasticPetriNet")
	timed, servers := r.flag(e, "timed"), r.flag(e, "infiniteServer")
	rate, priority := label(e, "rate"), label(e, "priority")
	switch a := own.Attributes; {
	case own != absent:
		t.Delay, t.Weight, t.Priority = projects.Value(a["delay"]), projects.Value(a["weight"]), projects.Value(a["priority"])
		t.Guard, t.Update = projects.Value(a["guard"]), projects.Value(a["update"])
	case prom != absent:
		r.readProM(prom, t)
	case timed == "false":
		t.Delay, t.Weight, t.Priority = "immediate", unless("1", r.formula(rate)), unless("0", projects.Value(priority))
	case rate != "" && servers == "true":
		t.Delay = projects.Call("exponential", fmt.Sprintf("(%s) * %s", r.formula(rate), r.degree(t.ID)))
	case rate != "":
		t.Delay = projects.Call("exponential", string(r.formula(rate)))
	default:
		t.Delay, t.Priority, r.untimed = "exponential(1)", unless("0", projects.Value(priority)), r.untimed+1
	}
}

// flag returns "true", "false", or "" if it is not given.
func (r *reader) flag(e *element, name string) string {
	text := label(e, name)
	on, err := strconv.ParseBool(strings.ToLower(text))
	if text == "" {
		return ""
	} else if err != nil {
		r.fail(e, "its <%s> is %q; write true or false", name, text)
	}
	return strconv.FormatBool(on)
}

// unless leaves out a value that is the default.
func unless(usual string, v projects.Value) projects.Value {
	if strings.TrimSuffix(string(v), ".0") == usual {
		return ""
	}
	return v
}

// degree writes how many times over a transition is enabled.
func (r *reader) degree(transition string) projects.Value {
	var terms []string
	for _, arc := range r.model.Arcs {
		if arc.To == transition && !arc.Inhibitor && arc.Weight == "" {
			terms = append(terms, arc.From)
		} else if arc.To == transition && !arc.Inhibitor {
			terms = append(terms, fmt.Sprintf("floor(%s / (%s))", arc.From, arc.Weight))
		}
	}
	if len(terms) < 2 {
		return projects.Value(append(terms, "1")[0])
	}
	return projects.Call("min", terms...)
}

func (r *reader) readProM(tool *element, t *projects.Transition) {
	properties := map[string]string{}
	for _, e := range tool.Children {
		key := e.Attributes["key"]
		if properties[key] = strings.TrimSpace(e.Text); !strings.Contains(" distributionType distributionParameters priority weight invisible ", " "+key+" ") {
			r.left["the property "+key+" of StochasticPetriNet"]++
		}
	}
	t.Weight, t.Priority = unless("1", projects.Value(properties["weight"])), unless("0", projects.Value(properties["priority"]))
	args := strings.Split(properties["distributionParameters"], ";")
	first, _ := strconv.ParseFloat(args[0], 64)
	second, _ := strconv.ParseFloat(args[len(args)-1], 64)
	switch kind := cmp.Or(properties["distributionType"], "UNDEFINED"); {
	case kind == "IMMEDIATE":
		t.Delay = "immediate"
	case kind == "UNDEFINED":
		t.Delay, r.untimed = "exponential(1)", r.untimed+1
	case kind == "DETERMINISTIC" && len(args) == 1:
		t.Delay = projects.Call("deterministic", args[0])
	case kind == "EXPONENTIAL" && len(args) == 1:
		t.Delay = projects.Call("exponential", args[0])
		r.note("the parameter of an EXPONENTIAL is read as a rate, as pm4py writes it; check that it is not a mean")
	case kind == "UNIFORM" && len(args) == 2:
		t.Delay = projects.Call("uniform", args[0], string(projects.Number(first+second)))
		r.note("the parameters of a UNIFORM are read as its start and its width, as pm4py writes them; check that the second is not its end")
	default:
		// It stays as a problem, so that no timed analysis runs on a guess.
		t.Delay = projects.Call(strings.ToLower(kind)+"_of_ProM", args...)
		r.note("the distribution %s is not carried over, and its transitions show a problem until they are given a delay", kind)
	}
}
