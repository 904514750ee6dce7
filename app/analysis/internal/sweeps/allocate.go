package sweeps

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"ramify/app/internal/study"
	"ramify/internal/element"
	"ramify/internal/figure"
	"ramify/internal/lists"
	"ramify/internal/units"
	"ramify/projects"
)

func init() {
	study.Register(study.Kind{
		Name: "allocate", Title: "Allocate a target", Order: 920,
		Allocates: true,
		Page:      "allocation",
		Settings: []study.Setting{
			study.Form{Field: "requirements", Label: "Requirements"},
			study.Form{Field: "shares", Label: "Shares"},
			study.Form{Field: "pinned", Label: "Pinned"},
		},
		Prepare:       prepareAllocation,
		Start:         study.StartAllocation,
		NeedsSettings: true,
		LacksTop:      true,
	})
}

// allocation shares limits among parameters: each is its weight times one scale. It is the apportionment of
// Nguyen, Beugin, Berbineau and Marais, with the scale in the place of the unknown's unavailability.
type allocation struct {
	job          *study.Job
	shares, pins []setting
	requirements []*requirement
	// today is the scale at which the parameters are about what they are now.
	today float64
}

// setting is a parameter with its weight, or with the value that it is pinned at. Both are in its own unit.
type setting struct {
	name   string
	number float64
}

func prepareAllocation(j *study.Job) []study.Task {
	a := &allocation{job: j}
	if j.Spec.Model != "" || j.Spec.Levels != "" || j.Spec.Method != "" || j.Spec.Runs != "" || j.Spec.Seed != "" {
		j.Fail("", errors.New("it has no model, levels, method, runs or seed of its own; "+
			"set them on the analyses that it runs"))
	}
	a.pins = a.readSettings("pinned", j.Spec.Pinned)
	a.shares = lists.Filter(a.readSettings("shares", j.Spec.Shares), func(share setting) bool {
		return !slices.ContainsFunc(a.pins, func(pin setting) bool { return pin.name == share.name })
	})
	if !slices.ContainsFunc(a.shares, func(share setting) bool { return share.number > 0 }) && j.Problems.Err() == nil {
		j.Fail("shares", errors.New("no parameter is left to share the target among; "+
			"give one that is not pinned a weight above 0"))
	}
	if len(j.Spec.Requirements) == 0 {
		j.Fail("requirements", errors.New("there are none; add one, with an analysis, a value and a limit"))
	}
	taken := []string{"", "scale", "overall"}
	for _, spec := range j.Spec.Requirements {
		if slices.Contains(taken, spec.ID) {
			j.Fail("requirement "+spec.ID,
				fmt.Errorf("%q cannot name its column in the table; give it an id of its own", spec.ID))
		}
		taken = append(taken, spec.ID)
		a.requirements = append(a.requirements, a.readRequirement(spec))
	}
	if j.Problems.Err() != nil {
		return nil
	}
	a.today = a.scaleOfToday()
	return []study.Task{a.solve}
}

func (a *allocation) readSettings(field string, entries projects.Named[projects.Value]) (settings []setting) {
	j := a.job
	for _, entry := range entries {
		own := field + " " + entry.Name
		if j.Project.Parameter(entry.Name) == nil {
			j.Fail(field, projects.NoSuch("parameter", entry.Name, j.Project.ParameterNames()))
			continue
		}
		values := j.ValuesFor(own, entry.Name, &projects.Numbers{List: []projects.Value{entry.Value}})
		if len(values) == 1 && values[0] < 0 {
			j.Fail(own, fmt.Errorf("it is %s; it must not be negative", figure.Plain(values[0])))
		}
		if len(values) == 1 {
			settings = append(settings, setting{entry.Name, values[0]})
		}
	}
	return settings
}

func (a *allocation) readRequirement(spec projects.Requirement) *requirement {
	j := a.job
	field := "requirement " + spec.ID
	r := &requirement{Requirement: spec, allocation: a, of: j.Project.Analysis(spec.Of)}
	switch {
	case r.of == nil:
		j.Fail(field+", of", projects.NoSuch("analysis", spec.Of, j.Project.AnalysisIDs()))
	case study.KindNamed(r.of.Kind).Wraps():
		j.Fail(field+", of", fmt.Errorf("%q runs another analysis itself; choose that one", spec.Of))
	case spec.Top != "":
		j.Fail(field+", of", fmt.Errorf("it has a top of its own; remove that, and set the top on %q", spec.Of))
	default:
		inner := study.Prepare(j.Project, j.Scope, r.of, true)
		if inner.Problems.Err() != nil {
			j.Problems = append(j.Problems, inner.Problems...)
		} else if len(inner.Tasks) > 1 {
			j.Fail(field+", of", fmt.Errorf("%q has a result for each of %d tops; give it one top", spec.Of,
				len(inner.Tasks)))
		}
	}
	if spec.Value == "" {
		j.Fail(field+", value", errors.New("there is none; name one of the analysis's values, such as hazardRate"))
	}
	if spec.Limit == "" {
		j.Fail(field+", limit", errors.New("there is none; give the limit that the value is to keep"))
		return r
	}
	var err error
	r.limit, err = j.Scope.Constant(string(spec.Limit))
	j.Fail(field+", limit", err)
	return r
}

// scaleOfToday is the geometric mean of each parameter's present value over its weight.
func (a *allocation) scaleOfToday() float64 {
	p := a.job.Project
	var logs []float64
	for _, share := range a.shares {
		n, _ := a.job.Scope.Value(slices.Index(p.ParameterNames(), share.name))
		if x := n.Middle() / p.Scale(p.Parameter(share.name).Unit) / share.number; x > 0 && !math.IsInf(x, 0) {
			logs = append(logs, math.Log(x))
		}
	}
	if logs == nil {
		return 1
	}
	return math.Exp(stat.Mean(logs, nil))
}

// projectAt returns the project with the parameters of a scale.
func (a *allocation) projectAt(scale float64) *projects.Project {
	p := *a.job.Project
	p.Parameters = slices.Clone(p.Parameters)
	set := func(name string, x float64) {
		p.Parameter(name).Value = projects.Number(x)
		p.Parameter(name).Distribution = "" // It is crisp meanwhile.
	}
	for _, share := range a.shares {
		set(share.name, share.number*scale)
	}
	for _, pin := range a.pins {
		set(pin.name, pin.number)
	}
	return &p
}

// describe words a scale by the first parameter that it moves.
func (a *allocation) describe(scale float64) string {
	share := lists.Find(a.shares, func(share *setting) bool { return share.number > 0 })
	return share.name + " = " + a.spell(share.name, share.number*scale)
}

func (a *allocation) spell(parameter string, x float64) string {
	unit := a.job.Project.Parameter(parameter).Unit
	if strings.HasPrefix(unit, "/") || unit == "" {
		return figure.Digits(x, 3) + unit
	}
	return figure.Digits(x, 3) + " " + unit
}

// limits are the three scales of a requirement, or of them all.
type limits struct{ certain, crisp, impossible float64 }

func (a *allocation) solve(ctx context.Context, r *study.Draft) error {
	err := study.InParallel(ctx, len(a.requirements), func(ctx context.Context, i int) error {
		return a.requirements[i].named(a.requirements[i].findLimits(ctx))
	})
	if err != nil {
		return err
	}
	all := limits{math.Inf(1), math.Inf(1), math.Inf(1)}
	for _, own := range a.requirements {
		all = limits{min(all.certain, own.certain), min(all.crisp, own.crisp), min(all.impossible, own.impossible)}
	}
	if math.IsInf(all.crisp, 1) {
		reach := slices.Min(lists.Map(a.requirements, (*requirement).reach))
		return fmt.Errorf("every limit is met at each scale that was tried, up to %s, so there is nothing to share; "+
			"choose parameters that the values depend on, or a tighter limit", a.describe(reach))
	}
	atCrisp, err := a.satisfactions(ctx, []float64{all.crisp}, fineLevels)
	if err != nil {
		return err
	}
	r.Values = study.Values{
		{Name: "certain", Label: "Greatest scale that meets every limit for certain", Number: all.certain},
		{Name: "impossible", Label: "Least scale that cannot meet a limit", Number: all.impossible},
		{Name: "crisp", Label: "Greatest scale with crisp inputs", Number: all.crisp},
		{Name: "satisfactionAtCrisp", Label: "Satisfaction at that scale", Number: slices.Min(atCrisp[0].each)},
	}
	a.addAllocation(r, all)
	curveError := 0.0
	if !a.job.Brief {
		curveError, err = a.addCurves(ctx, r, all)
	}
	for i := 0; i < len(a.requirements) && err == nil; i++ {
		err = a.requirements[i].named(a.requirements[i].checkWorsens())
	}
	if err != nil {
		return err
	}
	a.summarise(r, all)
	a.declare(r, atCrisp[0].gap, curveError)
	return nil
}

func (a *allocation) declare(r *study.Draft, atCrisp, onCurve float64) {
	var methods []string
	solutions := 0
	for _, own := range slices.Backward(a.requirements) {
		methods = takeOver(r, own.first, methods)
		r.Exact = r.Exact && !own.isInexact
		solutions += len(own.points)
	}
	r.Method = "a search for the scale, over " + strings.Join(methods, "; and ")
	r.Accuracy = append(r.Accuracy, fmt.Sprintf("Each scale is found to %s of its value, and errs on the side that "+
		"meets the limit. That the values worsen steadily with the scale is seen in %s, and not proven.",
		figure.Full(slices.Max(lists.Map(a.requirements, (*requirement).tolerance))),
		study.Counted(solutions, "solution")))
	if gap := max(atCrisp, onCurve); gap > 0 {
		r.Exact = r.Exact && gap < 1e-5
		r.Accuracy = append(r.Accuracy, fmt.Sprintf("Satisfactions are integrated over α with an estimated error "+
			"below %s at the crisp scale, and %s on the curves.", figure.Full(study.PowerAbove(atCrisp, 1e-6)),
			figure.Full(study.PowerAbove(gap, 1e-6))))
	}
}

// checkUnit refuses a limit that is typed as a time for a rate, or the reverse. A value's label ends in its unit.
func (r *requirement) checkUnit(value study.Value) error {
	unit := r.job.Project.Unit()
	power, known := map[string]int{"(/" + unit + ")": units.Rate, "(" + unit + ")": units.Time}[lastWord(value.Label)]
	if !known {
		return nil
	}
	if _, err := element.Measure(r.job.Scope, r.Limit, power); err != nil {
		return fmt.Errorf("the limit: %w", err)
	}
	return nil
}

func lastWord(text string) string { return text[strings.LastIndex(text, " ")+1:] }
