package pnml

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"ramify/internal/figure"
	"ramify/projects"
)

// stochasticTool names the extension that ProM defined. pm4py writes it too, with other meanings.
const stochasticTool = "StochasticPetriNet"

// promUnits gives each of ProM's units of time in seconds, and the unit of a project that is nearest to it.
var promUnits = map[string]struct {
	seconds float64
	nearest string
}{
	"nanoseconds":  {1e-9, "s"},
	"microseconds": {1e-6, "s"},
	"milliseconds": {1e-3, "s"},
	"seconds":      {1, "s"},
	"minutes":      {60, "min"},
	"hours":        {3600, "h"},
	"days":         {86400, "d"},
	"weeks":        {604800, "d"},
	"years":        {8760 * 3600, "yr"},
}

// stochastic is how a net's distributions are to be read.
type stochastic struct {
	byProM bool
	// scale turns one of its times into the project's unit.
	scale float64
}

// properties returns those of an element, and counts all but the known ones as left out.
func (r *reader) properties(e *element, known ...string) map[string]string {
	properties := map[string]string{}
	for _, property := range r.tool(e, stochasticTool).Children {
		key := property.Attributes["key"]
		properties[key] = strings.TrimSpace(property.Text)
		if !slices.Contains(known, key) {
			r.left["the property "+key+" of "+stochasticTool]++
		}
	}
	return properties
}

// readStochastic tells ProM's files from pm4py's: only ProM describes the net as a whole, or keeps training data.
func (r *reader) readStochastic() stochastic {
	isTimed := func(e *element) bool { return r.tool(e, stochasticTool) != absent }
	isTrained := func(e *element) bool {
		return slices.ContainsFunc(r.tool(e, stochasticTool).Children, func(c *element) bool {
			return c.Attributes["key"] == "trainingData"
		})
	}
	s := stochastic{byProM: isTimed(r.net) || slices.ContainsFunc(r.transitions, isTrained), scale: 1}
	if !slices.ContainsFunc(r.transitions, isTimed) {
		return s
	}
	properties := r.properties(r.net, "timeUnit", "executionPolicy")
	name := strings.ToLower(properties["timeUnit"])
	if s.byProM {
		r.note("the distributions are read as ProM writes them: an EXPONENTIAL by its mean, " +
			"and a UNIFORM by its two ends")
	} else {
		name = "seconds"
		r.note("the distributions are read as pm4py writes them, since nothing in the file is ProM's own: " +
			"times are in seconds, " +
			"an EXPONENTIAL has a rate, and a UNIFORM a start and a width; check that they are not a mean and two ends")
	}
	if unit, known := promUnits[name]; !known {
		r.note("the net has no unit of time that is known, so its times are read in %s", r.project.Unit())
	} else {
		if len(r.project.Models) == 0 {
			r.project.TimeUnit = unit.nearest
		}
		s.scale = figure.Round(unit.seconds*r.project.Scale("s"), 15)
	}
	if s.scale != 1 {
		r.note("the net's times are converted from %s to %s", name, r.project.Unit())
	}
	policy := properties["executionPolicy"]
	if policy != "" && !strings.Contains(strings.ToLower(policy), "enabling") {
		r.note("the net asks for the execution policy %q, and is solved as a race with enabling memory, "+
			"so its timed results may differ from ProM's", policy)
	}
	return s
}

func (r *reader) readDistribution(e *element, t *projects.Transition) {
	properties := r.properties(e, "distributionType", "distributionParameters", "priority", "weight", "invisible")
	t.Weight = unless("1", projects.Value(properties["weight"]))
	t.Priority = unless("0", projects.Value(properties["priority"]))
	texts := strings.Split(strings.TrimSuffix(properties["distributionParameters"], ";"), ";")
	var args []float64
	for _, text := range texts {
		if x, err := strconv.ParseFloat(strings.TrimSpace(text), 64); err == nil && math.Abs(x) < 1e100 {
			args = append(args, x)
		}
	}
	kind := strings.ToUpper(cmp.Or(properties["distributionType"], "UNDEFINED"))
	if kind == "IMMEDIATE" {
		t.Delay = "immediate"
	} else if kind == "UNDEFINED" {
		t.Delay = "exponential(1)"
		r.untimed++
	} else if len(args) == len(texts) {
		t.Delay = r.stochastic.delay(kind, args)
	}
	if t.Delay == "" {
		// It stays as a problem, so that no timed analysis runs on a guess.
		t.Delay = projects.Call(strings.ToLower(kind)+"_of_ProM", texts...)
		r.note("the distribution %s is not carried over, and its transitions show a problem until they are given "+
			"a delay", kind)
	}
}

// delay returns "" for a distribution that Ramify does not have.
func (s stochastic) delay(kind string, a []float64) projects.Value {
	time := func(x float64) string { return figure.Full(x * s.scale) }
	switch form := fmt.Sprint(kind, len(a)); {
	case form == "DETERMINISTIC1":
		return projects.Call("deterministic", time(a[0]))
	case form == "EXPONENTIAL1" && s.byProM:
		return projects.Call("exponential", "1 / "+time(a[0]))
	case form == "EXPONENTIAL1":
		return projects.Call("exponential", figure.Full(a[0]/s.scale))
	case form == "UNIFORM2" && s.byProM:
		return projects.Call("uniform", time(a[0]), time(a[1]))
	case form == "UNIFORM2":
		return projects.Call("uniform", time(a[0]), time(a[0]+a[1]))
	case form == "LOGNORMAL2" && s.byProM:
		return projects.Call("lognormal", figure.Full(a[0]+math.Log(s.scale)), figure.Full(a[1]))
	case form == "GAMMA2" && s.byProM && a[0] == math.Round(a[0]):
		return projects.Call("erlang", figure.Full(a[0]), "1 / "+time(a[1]))
	}
	return ""
}
