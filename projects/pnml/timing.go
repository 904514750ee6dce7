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
	own := r.tool(e, toolName).Child("ramify")
	timed := r.flag(e, "timed")
	servers := r.flag(e, "infiniteServer")
	rate := r.rate(e)
	priority := cmp.Or(label(e, "priority"), e.Attributes["priority"])
	switch a := own.Attributes; {
	case own != absent && r.rateStands(a["rate"], rate, t.ID):
		t.Delay = projects.Value(a["delay"])
		t.Weight = projects.Value(a["weight"])
		t.Priority = projects.Value(a["priority"])
	case r.tool(e, stochasticTool) != absent:
		r.readDistribution(e, t)
	case timed == "false":
		t.Delay = "immediate"
		t.Weight = unless("1", rate)
		t.Priority = unless("0", projects.Value(priority))
	case rate != "" && servers == "true":
		t.Delay = projects.Call("exponential", fmt.Sprintf("(%s) * %s", rate, r.degree(t.ID)))
	case rate != "":
		t.Delay = projects.Call("exponential", string(rate))
	default:
		t.Delay = "exponential(1)"
		t.Priority = unless("0", projects.Value(priority))
		r.untimed++
	}
	t.Guard = projects.Value(own.Attributes["guard"])
	t.Update = projects.Value(own.Attributes["update"])
}

// rate returns a transition's rate or weight. PIPE names a rate in its place, or in older versions beside its value.
func (r *reader) rate(e *element) projects.Value {
	text := label(e, "rate")
	if named := label(e, "parameter"); named != "" {
		text = named
	}
	if name := r.rates[text]; name != "" {
		return projects.Value(name)
	}
	return r.formula(text)
}

// rateStands reports whether no other tool has changed the rate that Ramify wrote.
func (r *reader) rateStands(written string, found projects.Value, transition string) bool {
	if written == "" || found == "" || found.Same(projects.Value(written)) {
		return true
	}
	r.note("the rate of %s has been changed since Ramify wrote it, and the new one is taken", transition)
	return false
}

// flag returns "true", "false", or "" if it is not given.
func (r *reader) flag(e *element, name string) string {
	text := label(e, name)
	on, err := strconv.ParseBool(strings.ToLower(text))
	if text == "" {
		return ""
	}
	if err != nil {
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
	for _, input := range r.inputs[transition] {
		if arc := r.model.Arcs[input]; arc.Weight == "" {
			terms = append(terms, arc.From)
		} else {
			terms = append(terms, fmt.Sprintf("floor(%s / (%s))", arc.From, arc.Weight))
		}
	}
	if len(terms) < 2 {
		return projects.Value(append(terms, "1")[0])
	}
	return projects.Call("min", terms...)
}
