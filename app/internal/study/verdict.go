package study

import (
	"context"
	"fmt"
	"slices"

	"ramify/internal/lists"
	"ramify/internal/suggest"
	"ramify/projects"
	"ramify/widgets/table"
)

// Verdict sets a requirement beside what the model gives as it stands, before any target is apportioned.
type Verdict struct {
	projects.Requirement
	// Bound is its limit, in the project's units.
	Bound float64
	// Value is the crisp figure. Low and High add the fuzzy inputs, and the error of a simulation or of bounds.
	Value     Value
	Low, High float64
	Result    *Result
	// Unknown lists the events that the figure depends on, and that have no value yet.
	Unknown []string
}

// Support returns the ends of the fuzzy range of one of a result's values, or nil.
func Support(r *Result, value string) []table.Cell {
	if t := r.Tables.Named("membership"); t != nil {
		for _, row := range t.Rows {
			if row[0].Text == value {
				return row[2:]
			}
		}
	}
	return nil
}

// Judge solves for one requirement of an analysis.
func Judge(
	ctx context.Context, p *projects.Project, a *projects.Analysis, r projects.Requirement,
) (v Verdict, err error) {
	defer Contain(&err)
	v.Requirement = r
	scope := p.Scope()
	v.Bound, err = scope.Constant(string(r.Limit))
	if err != nil {
		return v, fmt.Errorf("the limit: %w", err)
	}
	of, name := p.Analysis(r.Of), r.Value
	if r.Of == "" {
		of = &projects.Analysis{ID: a.ID, Kind: "probability", Model: a.Model, Top: r.Top, Time: a.Time}
		name = "probability"
	}
	if of == nil {
		return v, projects.NoSuch("analysis", r.Of, p.AnalysisIDs())
	}
	results, err := Prepare(p, scope, of, true).Run(ctx)
	if err != nil {
		return v, err
	}
	if len(results) != 1 {
		return v, fmt.Errorf("%q has a result for each of %d top events; choose one", of.ID, len(results))
	}
	v.Result = results[0]
	v.Unknown = unknownEvents(p, p.Model(of.Model), v.Result.Top)
	return v, v.read(name)
}

// unknownEvents lists the events with the law unknown that a top may depend on. Unless its model is a tree that reads
// no other, those are all in the project.
func unknownEvents(p *projects.Project, own *projects.Model, top string) (ids []string) {
	isAlone := own != nil && own.Gate(top) != nil && !slices.ContainsFunc(own.Events, func(e projects.Event) bool {
		linked, _ := e.Linked()
		return linked != ""
	})
	for _, m := range p.Models {
		for _, e := range m.Leaves() {
			law, _ := e.Law.Call()
			if law == "unknown" && (!isAlone || m.ID == own.ID && slices.Contains(m.Above(e.ID), top)) {
				ids = append(ids, e.ID)
			}
		}
	}
	return ids
}

func (v *Verdict) read(name string) error {
	find := func(name string) *Value {
		return lists.Find(v.Result.Values, func(value *Value) bool { return value.Name == name })
	}
	value := find(name)
	if value == nil {
		return projects.NoSuch("value", name, lists.Map(v.Result.Values, func(v Value) string { return v.Name }))
	}
	v.Value = *value
	v.Low = value.Number
	v.High = value.Number
	if ends := Support(v.Result, name); ends != nil {
		v.Low = ends[0].Number
		v.High = ends[1].Number
	}
	if lower := find("lower"); lower != nil && find("upper") != nil {
		v.Low = min(v.Low, lower.Number)
	}
	if margin := find(name + "Error"); margin != nil {
		v.Low -= margin.Number
		v.High += margin.Number
	}
	return nil
}

// Worst is the end of the figure's range that is least likely to keep the limit.
func (v Verdict) Worst() float64 {
	if v.AtLeast {
		return v.Low
	}
	return v.High
}

func (v Verdict) keeps(x float64) bool {
	if v.AtLeast {
		return x >= v.Bound
	}
	return x <= v.Bound
}

// Margin is the factor by which the worst figure keeps the limit. Below 1 it misses it.
func (v Verdict) Margin() table.Cell {
	over, under := v.Bound, v.Worst()
	if v.AtLeast {
		over, under = under, over
	}
	if v.Unknown != nil || over < 0 || under <= 0 {
		return table.Blank()
	}
	return table.Number(over / under)
}

// Outcome says whether the requirement is met. It is "Met" only if all of the range keeps the limit.
func (v Verdict) Outcome() string {
	switch {
	case v.Unknown != nil:
		return fmt.Sprintf("Open, until there is a value for %s", suggest.List(v.Unknown))
	case v.keeps(v.Low) && v.keeps(v.High) && !v.Result.Exact:
		return "Met, by a figure that is not exact"
	case v.keeps(v.Low) && v.keeps(v.High):
		return "Met"
	case !v.keeps(v.Low) && !v.keeps(v.High):
		return "Not met"
	}
	return "Not shown: the limit lies within the range"
}
