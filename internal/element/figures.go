package element

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"ramify/internal/lists"
	"ramify/solvers/expr"
	"ramify/solvers/faulttree"
)

// Figures holds the arguments of a law or a delay by their names.
type Figures map[string]string

// FiguresOf takes a law or a delay apart. For any other value it is empty.
func FiguresOf(v Value) Figures {
	figures := Figures{}
	name, args := v.Call()
	if form, known := FormFitting(name, len(args)); known && len(args) == len(form.Arguments) {
		for i, argument := range form.Arguments {
			figures[argument] = args[i]
		}
	}
	return figures
}

// MeanTimes names the reciprocal of each rate that may be entered as a time.
var MeanTimes = map[string]string{"failure rate": "MTBF", "repair rate": "MTTR"}

// MeanTimeIn returns the time of a rate that is written as its reciprocal, as in 1 / 8 h.
func MeanTimeIn(rate string) (time string, found bool) {
	if !strings.HasPrefix(rate, "1") {
		return "", false
	}
	time = expr.Inverse(rate)
	return time, !strings.HasPrefix(time, "1 / ")
}

// RateOf is the reverse of MeanTimeIn.
func RateOf(time string) string {
	if n, err := expr.Parse(time); err == nil {
		operator, _, _, _ := n.Parts()
		if operator == "" || strings.HasPrefix(expr.Inverse(time), "1 / "+time) {
			return "1 / " + time
		}
	}
	return "1 / (" + time + ")"
}

// WithFigures returns the law that has the given figures, lacks those that are given as empty, and keeps
// the most of an old law. Added names the arguments that it needs besides, which get their usual values.
func WithFigures(old Value, given Figures) (law Value, added []string, err error) {
	figures := FiguresOf(old)
	// A first test after one interval is no figure of its own, and follows the interval.
	if figures[FirstTest] == figures["test interval"] {
		delete(figures, FirstTest)
	}
	maps.Copy(figures, given)
	oldKind := LawOf(&Event{Law: old})
	var best *LawKind
	bestKept := 0
	for i := range LawKinds {
		kind := &LawKinds[i]
		arguments := kind.Form().Arguments
		isSpecial := kind.IsSwitch || kind.Law == faulttree.Varying
		if isSpecial && kind != oldKind || !suits(arguments, given) {
			continue
		}
		missing := lists.Filter(arguments, func(name string) bool { return figures[name] == "" })
		kept := len(arguments) - len(missing)
		asGood := kept == bestKept && (len(missing) < len(added) || kind == oldKind)
		if kept > bestKept || kept > 0 && asGood {
			best = kind
			bestKept = kept
			added = missing
		}
	}
	if best == nil {
		return old, nil, noLawFor(given)
	}
	if at := slices.Index(added, FirstTest); at >= 0 && figures["test interval"] != "" {
		figures[FirstTest] = figures["test interval"]
		added = slices.Delete(added, at, at+1)
	}
	for _, name := range added {
		figures[name] = string(Quantities[name].Start)
	}
	args := lists.Map(best.Form().Arguments, func(name string) string { return figures[name] })
	return Call(best.Name, args...), added, nil
}

// suits reports whether a law has just those of the given figures that are not empty.
func suits(arguments []string, given Figures) bool {
	for name, text := range given {
		if slices.Contains(arguments, name) != (text != "") {
			return false
		}
	}
	return true
}

func noLawFor(given Figures) error {
	filled := lists.Filter(slices.Sorted(maps.Keys(given)), func(name string) bool { return given[name] != "" })
	switch len(filled) {
	case 0:
		return errors.New("no law is left without that figure; give the event another law, such as undeveloped")
	case 1:
		return fmt.Errorf("no law has only a %s; give the failure rate too", filled[0])
	}
	return fmt.Errorf("no law has a %s together; clear one of them", strings.Join(filled, " and a "))
}

// DefaultsOf lists the figures of an element that nobody has entered.
func DefaultsOf(r *Remarks) []string {
	if r.Defaults == "" {
		return nil
	}
	return lists.Map(strings.Split(r.Defaults, ","), strings.TrimSpace)
}

// MarkDefaults adds to them.
func MarkDefaults(r *Remarks, names ...string) {
	r.Defaults = strings.Join(lists.AppendNew(DefaultsOf(r), names...), ", ")
}

// KeepDefaults takes away those that keep rejects.
func KeepDefaults(r *Remarks, keep func(name string) bool) {
	r.Defaults = strings.Join(lists.Filter(DefaultsOf(r), keep), ", ")
}

// AsDefault returns the remarks of a new element, all of whose law or delay is a default.
func AsDefault(v Value) (r Remarks) {
	name, args := v.Call()
	form, _ := FormFitting(name, len(args))
	MarkDefaults(&r, lists.Filter(form.Arguments, func(name string) bool { return name != "state" })...)
	return r
}

// DescribeDefaults says which they are, for a sentence.
func DescribeDefaults(r *Remarks) string {
	names := DefaultsOf(r)
	if len(names) == 1 {
		return "its " + names[0] + " is a default that nobody has entered"
	}
	return "its " + strings.Join(names, " and ") + " are defaults that nobody has entered"
}
