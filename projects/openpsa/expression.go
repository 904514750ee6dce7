package openpsa

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"ramify/internal/element"
	"ramify/internal/figure"
	"ramify/internal/lists"
	"ramify/projects"
	"ramify/projects/internal/markup"
	"ramify/solvers/expr"
)

// An expression may grow to so many characters as those of the time are put in, and all of them together.
const longestExpression, maxWritten = 50_000, 32 << 20

// parameter returns what stands for a parameter in an expression: its name, or if it follows the time its whole text.
func (r *reader) parameter(d *definition) string {
	if d.reading && d.text == "" || d.text != "" {
		return cmp.Or(d.text, d.name)
	}
	x := projects.Parameter{
		Name: d.name,
		Unit: cmp.Or(map[string]string{"hours": "h", "hours-1": "/h"}[d.Attributes["unit"]], d.Attributes["unit"]),
	}
	e := r.only(d, content(d.Element, &x.Remarks))
	d.reading = true
	if e == nil {
		r.fail(d, d.Element, "it has no value; give it one")
	} else if _, random := deviates[e.Name]; random {
		r.deviate(d, e, &x)
	} else {
		x.Value = projects.Value(r.expression(d, e))
	}
	d.text = d.name
	if strings.Contains(string(x.Value), expr.Time) {
		d.text = string(x.Value)
		r.note(d, d.Element, "parameter %q follows the mission time, so it is written into the laws that use it", d.id)
	} else {
		if d.name != d.id {
			x.Label = cmp.Or(x.Label, d.id)
		}
		r.project.Parameters = append(r.project.Parameters, x)
	}
	return d.text
}

// deviates gives the distribution of each deviate, and its mean in terms of its arguments.
var deviates = map[string]struct{ name, mean string }{
	"uniform-deviate":   {"uniform", "(%s + %s) / 2"},
	"normal-deviate":    {"normal", "%[1]s"},
	"lognormal-deviate": {"lognormal", "exp(%s + %s^2 / 2)"},
	"gamma-deviate":     {"gamma", "%s * %s"},
	"beta-deviate":      {"beta", "%s / (%[1]s + %s)"},
	"histogram":         {"histogram", ""},
}

func (r *reader) deviate(d *definition, e *markup.Element, x *projects.Parameter) {
	form := deviates[e.Name]
	args := []string(nil)
	var weights, moments []string
	for i, c := range e.Children {
		if c.Name == "bin" && len(c.Children) == 2 && i > 0 && e.Name == "histogram" {
			start := args[len(args)-1]
			end := r.operand(d, c.Children[0])
			weight := r.operand(d, c.Children[1])
			args = append(args, weight, end)
			weights = append(weights, weight)
			moments = append(moments, fmt.Sprintf("%s * (%s + %s) / 2", weight, start, end))
		} else {
			args = append(args, r.operand(d, c))
		}
	}
	switch {
	case slices.ContainsFunc(args, func(arg string) bool { return strings.Contains(arg, expr.Time) }):
		r.fail(d, e, "<%s> follows the mission time, which a distribution cannot; move the time out of it", e.Name)
	case e.Name == "histogram" && weights != nil && len(args) == 1+2*len(weights):
		x.Value = projects.Value(fmt.Sprintf("(%s) / (%s)", strings.Join(moments, " + "), strings.Join(weights, " + ")))
		r.note(d, e, "the histogram of %q is read as SCRAM reads it: the value lies in a bin, "+
			"with a chance in proportion to the bin's "+
			"second number. By the specification that number is the value, and the bin's width its chance; "+
			"check which is meant", d.id)
	case e.Name == "lognormal-deviate" && len(args) == 3:
		form.name = "errorFactor"
		x.Value = projects.Value(args[0])
	case len(args) == 2 && e.Name != "histogram":
		x.Value = projects.Value(fmt.Sprintf(form.mean, args[0], args[1]))
	default:
		r.fail(d, e, "<%s> cannot have these %d arguments; add or remove some", e.Name, len(e.Children))
	}
	if len(args) > 0 && string(x.Value) == args[0] {
		args[0] = x.Name // The distribution then follows the value.
	}
	x.Distribution = projects.Call(form.name, args...)
	r.deviates = append(r.deviates, x.Name)
}

// law returns the simplest of Ramify's laws that equals an expression at every time.
func (r *reader) law(d *definition, e *markup.Element) projects.Value {
	for hops := 0; e.Name == "parameter" && hops < 100; hops++ {
		target := r.parameters.find(e.Attributes["name"], d.within)
		if target == nil || r.parameter(target) == target.name || target.faulted {
			break
		}
		d = target
		e = content(target.Element, &projects.Remarks{})[0]
	}
	if law := r.testWithRepair(d, e); law != "" {
		return law
	}
	text := ""
	if arity[e.Name] == len(e.Children) && len(e.Children) > 0 && builtIns[e.Name] != "" {
		a := r.operands(d, e)
		last := len(a) - 1
		switch plain := a[last] == expr.Time && !strings.Contains(strings.Join(a[:last], " "), expr.Time); {
		case e.Name == "exponential" && !strings.Contains(a[0], expr.Time) && testInterval(a[1]) != "":
			return projects.Call("tested", a[0], testInterval(a[1]))
		case plain && e.Name == "exponential":
			return projects.Call("exponential", a[0])
		case plain && e.Name == "GLM" && a[0] == "0":
			return projects.Call("repairable", a[1], a[2])
		case plain && e.Name == "Weibull" && a[2] == "0":
			return projects.Call("weibull", a[1], a[0])
		case plain && e.Name == "periodic-test":
			return projects.Call("periodic", a[:3]...)
		}
		text = r.apply(d, e, a)
	} else {
		text = r.expression(d, e)
	}
	if strings.Contains(text, expr.Time) {
		return projects.Call("varying", text)
	}
	return projects.Call("probability", text)
}

// testWithRepair reads a periodic test of five or eleven arguments that is taken at the mission time.
// For anything else it returns "".
func (r *reader) testWithRepair(d *definition, e *markup.Element) projects.Value {
	if e.Name != "periodic-test" || len(e.Children) != 5 && len(e.Children) != 11 {
		return ""
	}
	a := r.operands(d, e)
	last := len(a) - 1
	if a[last] != expr.Time || strings.Contains(strings.Join(a[:last], " "), expr.Time) {
		return ""
	}
	if len(a) == 5 { // They are λ, μ, τ and θ.
		return projects.Call("periodic", a[0], a[2], a[3], a[1])
	}
	// They are λ, λ*, μ, τ, θ, γ, π, x, σ and ω.
	if a[9] != "0" {
		r.notes = lists.AppendNew(r.notes, "the bad restarts of a periodic test are taken to follow a repair, "+
			"and not a test that finds nothing, as in SCRAM")
	}
	return projects.Call("proofTest", a[0], a[3], a[4], a[2], a[6], a[8], a[1], a[5], a[7], a[9])
}

// testInterval returns τ if an operand is the time since the last test as an export writes it, and otherwise "".
func testInterval(operand string) string {
	const opening = "(max(0, (time() - ("
	interval, _, _ := strings.Cut(strings.TrimPrefix(operand, opening), " * (floor(((time() / ")
	written := fmt.Sprintf("%s%s * (floor(((time() / %[2]s) * %s)))))))", opening, interval, element.JustDue)
	if operand != written || strings.Contains(interval, expr.Time) {
		return ""
	}
	return interval
}

// builtIns and templates have $0, $1… for the arguments.
var (
	builtIns = map[string]string{
		"exponential":   "-expm1(-$0 * $1)",
		"GLM":           "$0 * exp(-($1 + $2) * $3) - ($1 > 0 ? $1 / ($1 + $2) * expm1(-($1 + $2) * $3) : 0)",
		"Weibull":       "-expm1(-(max($3 - $2, 0) / $0)^$1)",
		"periodic-test": "-expm1(-$0 * ($3 <= $2 ? $3 : $3 - $2 - $1 * (ceil(($3 - $2) / $1) - 1)))",
	}
	templates = map[string]string{
		"neg":   "-$0",
		"not":   "!$0",
		"abs":   "abs($0)",
		"exp":   "exp($0)",
		"log":   "log($0)",
		"log10": "log($0) / log(10)",
		"sqrt":  "sqrt($0)",
		"ceil":  "ceil($0)",
		"floor": "floor($0)",
		"sinh":  "(expm1($0) - expm1(-$0)) / 2",
		"cosh":  "(exp($0) + exp(-$0)) / 2",
		"tanh":  "1 - 2 / (exp(2 * $0) + 1)",
		"pow":   "$0^$1",
		"eq":    "$0 == $1",
		"df":    "$0 != $1",
		"lt":    "$0 < $1",
		"gt":    "$0 > $1",
		"leq":   "$0 <= $1",
		"geq":   "$0 >= $1",
		"ite":   "$0 ? $1 : $2",
	}
	arity = map[string]int{
		"exponential":   2,
		"GLM":           4,
		"Weibull":       4,
		"periodic-test": 4,
		"pow":           2,
		"mod":           2,
		"eq":            2,
		"df":            2,
		"lt":            2,
		"gt":            2,
		"leq":           2,
		"geq":           2,
		"ite":           3,
	}
	joints = map[string]string{"add": " + ", "sub": " - ", "mul": " * ", "div": " / ", "and": " && ", "or": " || "}
	// folded are the functions that expressions lack, and that are worked out if their arguments are numbers.
	folded = map[string]func(float64) float64{
		"sin":  math.Sin,
		"cos":  math.Cos,
		"tan":  math.Tan,
		"asin": math.Asin,
		"acos": math.Acos,
		"atan": math.Atan,
	}
)

// operand is an expression, in brackets unless it is one word.
func (r *reader) operand(d *definition, e *markup.Element) string {
	text := r.expression(d, e)
	_, err := strconv.ParseFloat(text, 64)
	if err == nil && text[0] != '-' || expr.IsName(text) || text == expr.Time {
		return text
	}
	return "(" + text + ")"
}

func (r *reader) operands(d *definition, e *markup.Element) (args []string) {
	r.allow(d, e)
	for _, c := range e.Children {
		if c.Name == "case" && e.Name == "switch" && len(c.Children) == 2 {
			args = append(args, r.operand(d, c.Children[0])+" ? "+r.operand(d, c.Children[1]))
		} else {
			args = append(args, r.operand(d, c))
		}
	}
	return args
}

func (r *reader) expression(d *definition, e *markup.Element) string {
	switch e.Name {
	case "float", "int":
		r.allow(d, e, "value")
		x, err := strconv.ParseFloat(e.Attributes["value"], 64)
		if err == nil && math.Abs(x) < 1e308 && !strings.ContainsAny(e.Attributes["value"], "_xX") {
			return figure.Full(x)
		}
		r.fail(d, e, "%q is not a number; write it like 1.5e-6", e.Attributes["value"])
	case "bool":
		return digit(r.truth(d, e))
	case "test-initiating-event", "test-functional-event":
		return r.test(d, e)
	case "pi":
		return figure.Full(math.Pi)
	case "system-mission-time", "mission-time":
		r.allow(d, e, "unit")
		if cmp.Or(e.Attributes["unit"], "hours") == "hours" {
			return expr.Time
		}
		r.fail(d, e, "the mission time is in hours, not %s; remove the unit, and convert it by a factor",
			e.Attributes["unit"])
	case "parameter":
		r.allow(d, e, "name", "unit")
		target := r.parameters.find(e.Attributes["name"], d.within)
		unit := e.Attributes["unit"]
		if target == nil {
			r.undefined(d, e, &r.parameters, "parameter")
		} else if own := target.Attributes["unit"]; unit != "" && own != "" && unit != own {
			r.fail(d, e, "%q is in %s, not %s; give both the same unit", target.id, own, unit)
		} else {
			text := r.parameter(target)
			r.written += len(text)
			if r.written <= maxWritten {
				return text
			}
			r.fail(d, e, "written out, the expressions pass %d MiB; simplify them", maxWritten>>20)
		}
	default:
		if _, random := deviates[e.Name]; !random {
			return r.apply(d, e, r.operands(d, e))
		}
		// A parameter that follows the time is read again for each law that uses it, and is still one variable.
		if r.variables[e] == "" {
			x := projects.Parameter{Name: r.names.Fresh(expr.MakeName(d.id) + "_x")}
			r.deviate(d, e, &x)
			r.project.Parameters = append(r.project.Parameters, x)
			r.variables[e] = x.Name
		}
		return r.variables[e]
	}
	return "0"
}

func (r *reader) apply(d *definition, e *markup.Element, args []string) (text string) {
	template := cmp.Or(builtIns[e.Name], templates[e.Name])
	n := len(args)
	fixed := template != "" || folded[e.Name] != nil || e.Name == "mod"
	switch {
	case e.Name == "periodic-test" && (n == 5 || n == 11):
		r.fail(d, e, "a periodic test with a repair can only be the whole expression of an event, at the mission "+
			"time; move the rest of the expression into other events")
	case !fixed && joints[e.Name] == "" && !slices.Contains([]string{"min", "max", "mean", "switch"}, e.Name):
		r.fail(d, e, "<%s> is no expression that Ramify can evaluate; put a number or a formula in its place", e.Name)
	case n == 0 || fixed && n != cmp.Or(arity[e.Name], 1):
		r.fail(d, e, "<%s> cannot have %d arguments; add or remove some", e.Name, n)
	case template != "":
		var pairs []string
		for i, arg := range args {
			pairs = append(pairs, fmt.Sprint("$", i), arg)
		}
		text = strings.NewReplacer(pairs...).Replace(template)
	case fixed:
		text = r.fold(d, e, args)
	case e.Name == "mean":
		text = fmt.Sprintf("(%s) / %d", strings.Join(args, " + "), n)
	case e.Name == "switch":
		text = strings.Join(args, " : ")
	case n == 1 && (e.Name == "and" || e.Name == "or"):
		text = args[0] + " != 0"
	case n == 1 || joints[e.Name] != "":
		text = strings.Join(args, joints[e.Name])
	default:
		text = string(projects.Call(e.Name, args...))
	}
	r.written += len(text)
	if len(text) > longestExpression || r.written > maxWritten {
		r.fail(d, e, "written out, it passes %s characters, or all expressions together %d MiB; simplify it",
			figure.Count(longestExpression), maxWritten>>20)
		text = ""
	}
	return cmp.Or(text, "0")
}

func (r *reader) fold(d *definition, e *markup.Element, args []string) string {
	x, err := projects.Value(args[0]).Literal()
	y, other := projects.Value(args[len(args)-1]).Literal()
	value := math.Mod(math.Trunc(x[0]), math.Trunc(y[0]))
	if e.Name != "mod" {
		value = folded[e.Name](x[0])
	}
	if err != nil || other != nil || math.IsNaN(value) {
		r.fail(d, e, "<%s> is worked out only for numbers in its domain; put its value in its place", e.Name)
		return "0"
	}
	return figure.Full(value)
}
