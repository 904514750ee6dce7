package editor

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"ramify/internal/figure"
	"ramify/projects"
	"ramify/solvers/delay"
	"ramify/solvers/expr"
	"ramify/widgets"
	"ramify/widgets/chart"
)

var meanings = map[string]string{
	"exponential":   "A constant rate, per %s.",
	"lognormal":     "Mu and sigma are those of the logarithm of the time in %s.",
	"piecewise":     "Times in %s, with the probability of each piece between them.",
	"expolynomial":  "From, to, then c, k, r for each term c·xᵏ·exp(−r·x) of the density, with x in %s.",
	"expopiecewise": "From, to, c, k, r for each term c·xᵏ·exp(−r·x) of the density, with x in %s.",
}

// Delay returns the rows for a delay, with a remark added to what its numbers mean.
func (s Sheet) Delay(
	field string, value projects.Value, remark string, set func(*projects.Project, projects.Value),
) []widgets.Row {
	rows := s.Call("Delay", field, Callable{Forms: projects.DelayForms(), Value: value, Recast: withSameMean, Set: set})
	if name, _ := value.Call(); name != "immediate" {
		remark = fmt.Sprintf(cmp.Or(meanings[name], "Times are in %s."), s.Host.Project().Unit()) + " " + remark
	}
	if strings.TrimSpace(remark) == "" {
		return rows
	}
	return append(rows, widgets.Explain(remark))
}

// Density returns a row that plots a delay's density, if it has one that depends
// on parameters alone.
func (s Sheet) Density(value projects.Value) []widgets.Row {
	p := s.Host.Project()
	d, err := value.Distribution(p.Scope())
	if err != nil || d.Kind == delay.Deterministic || d.Survival(1e150) > 0 {
		return nil
	}
	low, end := 1e-150, 1e150
	for range 60 {
		if middle := math.Sqrt(low * end); d.Survival(middle) > 0.005 {
			low = middle
		} else {
			end = middle
		}
	}
	var curve chart.Series
	for i := 1.0; i <= 300; i++ {
		curve.X = append(curve.X, 1.1*end*i/300)
		curve.Y = append(curve.Y, d.Density(1.1*end*i/300))
	}
	return []widgets.Row{
		{
			Inputs: []widgets.Input{
				{Kind: widgets.Preview, Value: fmt.Sprint(d.Kind, d.Args, p.Unit()), Chart: &chart.Chart{
					Title:  "Density of the delay",
					X:      chart.Axis{Label: "Time (" + p.Unit() + ")"},
					Y:      chart.Axis{Label: "per " + p.Unit()},
					Series: []chart.Series{curve},
				}},
			},
		},
	}
}

// means gives the mean of each form, with its arguments as A and B.
var means = map[string]string{
	"exponential":   "1 / A",
	"deterministic": "A",
	"uniform":       "(A + B) / 2",
	"erlang":        "A / B",
	"weibull":       "B * 0.8862",
	"lognormal":     "exp(A + B ^ 2 / 2)",
}

// shapes gives arguments for each form that have the mean A.
var shapes = map[string][]string{
	"exponential":   {"1 / A"},
	"deterministic": {"A"},
	"uniform":       {"A / 2", "1.5 * A"},
	"erlang":        {"2", "2 / A"},
	"weibull":       {"2", "A / 0.8862"},
	"lognormal":     {"log(A) - 0.125", "0.5"},
	"piecewise":     {"0", "0.5", "A", "0.5", "2 * A"},
	"expolynomial":  {"0", "1.5 * A", "1", "1", "0"},
	"expopiecewise": {"0", "A", "1", "0", "0", "A", "2 * A", "1", "0", "0"},
}

// withSameMean proposes arguments for another form of delay, with about the mean of the old one.
func withSameMean(old projects.Value, form projects.Form) projects.Value {
	mean := "1"
	if name, args := old.Call(); means[name] != "" && len(args) == len(shapes[name]) {
		mean = substituted(means[name], args...)
	}
	var args []string
	for _, shape := range shapes[form.Name] {
		args = append(args, substituted(shape, mean))
	}
	return projects.Call(form.Name, args...)
}

// substituted fills in a formula, and tidies what comes of it.
func substituted(formula string, args ...string) string {
	inverse, found := strings.CutPrefix(args[0], "1 / ")
	if formula == "A" {
		return args[0]
	}
	if found && formula == "1 / A" && expr.IsName(inverse) {
		return inverse
	}
	names := map[string]string{}
	for i, arg := range args {
		names["AB"[i:i+1]] = arg
		if !expr.IsName(arg) {
			names["AB"[i:i+1]] = "(" + arg + ")"
		}
	}
	text := expr.Rename(formula, names)
	if n, err := projects.Value(text).Literal(); err == nil {
		return figure.Plain(figure.Round(n.Middle(), 5))
	}
	if _, err := projects.New().Scope().Constant(text); err != nil && len(expr.Names(text)) == 0 {
		return "1"
	}
	return text
}
