package analysis

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"ramify/app/internal/study"
	"ramify/internal/figure"
	"ramify/internal/progress"
	"ramify/projects"
	"ramify/widgets/table"
)

// Outcome is what one analysis gave: its results, or why there are none.
type Outcome struct {
	Analysis *projects.Analysis
	Results  []*Result
	Err      error
}

// RunAll runs every analysis of a project, or if it has none the natural ones. It fails only if ctx ends.
func RunAll(ctx context.Context, p *projects.Project) ([]Outcome, error) {
	return runSome(ctx, p, func(string) bool { return true })
}

func runSome(ctx context.Context, p *projects.Project, wanted func(id string) bool) ([]Outcome, error) {
	ctx = study.WithCache(ctx)
	analyses := slices.Clone(p.Analyses)
	for i := 0; i < len(p.Models) && len(p.Analyses) == 0; i++ {
		natural := study.Natural(p.Models[i].Kind)
		analyses = append(analyses, projects.Analysis{
			ID:    natural.Name + " of " + p.Models[i].ID,
			Kind:  natural.Name,
			Model: p.Models[i].ID,
		})
	}
	analyses = slices.DeleteFunc(analyses, func(a projects.Analysis) bool { return !wanted(a.ID) })
	outcomes := make([]Outcome, len(analyses))
	for i := 0; i < len(analyses) && ctx.Err() == nil; i++ {
		progress.Report(ctx, float64(i)/float64(len(analyses)))
		outcomes[i].Analysis = &analyses[i]
		outcomes[i].Results, outcomes[i].Err = Run(progress.Step(ctx, i, len(analyses)), p, &analyses[i])
	}
	return outcomes, ctx.Err()
}

// figuresOf sums a result up: its values, and for each column of its tables three cells and a total.
func figuresOf(r *Result) Values {
	all := slices.Clone(r.Values)
	seen := map[string]bool{}
	add := func(name string, x float64) {
		if !seen[name] {
			all = append(all, Value{Name: name, Number: x})
			seen[name] = true
		}
	}
	for _, t := range r.Tables {
		add(t.Name+".rows", float64(len(t.Rows)))
		for i := 1; i < len(t.Columns) && len(t.Rows) > 0; i++ {
			total := 0.0
			for _, row := range t.Rows {
				if !math.IsInf(row[i].Number, 0) {
					total += math.Abs(row[i].Number)
				}
			}
			for _, row := range t.Excerpt(3) {
				if key := row[0].String(); !row[i].IsText && t.IsCurve() {
					add(fmt.Sprintf("%s[%s].%s", t.Name, key, t.Columns[i]), row[i].Number)
				}
			}
			if slices.ContainsFunc(t.Rows, func(row []table.Cell) bool { return !row[i].IsText }) {
				add(t.Name+"."+t.Columns[i]+".total", total)
			}
		}
	}
	return all
}

// Records returns the figures of some outcomes as a project keeps them, or the first error among them.
func Records(outcomes []Outcome) (records []projects.Record, err error) {
	for _, o := range outcomes {
		if o.Err != nil {
			return nil, fmt.Errorf("analysis %q: %w", o.Analysis.ID, o.Err)
		}
		for _, r := range o.Results {
			record := projects.Record{Analysis: r.Analysis, Top: r.Top}
			for _, v := range figuresOf(r) {
				record.Figures = append(record.Figures, projects.Entry[projects.Value]{
					Name:  v.Name,
					Value: projects.Value(figure.Full(figure.Round(v.Number, 12))),
				})
			}
			records = append(records, record)
		}
	}
	return records, nil
}

// Reproduction is the share by which a figure may differ from its record.
const Reproduction = 1e-9

func differ(a, b float64) bool {
	return a != b && !(math.Abs(a-b) <= Reproduction*min(math.Abs(a), math.Abs(b)))
}

// Verify solves the analyses that have a record, and returns their Misses.
func Verify(ctx context.Context, p *projects.Project) (projects.Problems, error) {
	outcomes, err := runSome(ctx, p, func(id string) bool {
		return slices.ContainsFunc(p.Recorded, func(r projects.Record) bool { return r.Analysis == id })
	})
	if err != nil {
		return nil, err
	}
	return Misses(p.Recorded, outcomes), nil
}

// Misses returns an error for each record that the outcomes do not reproduce.
func Misses(records []projects.Record, outcomes []Outcome) (problems projects.Problems) {
	for _, record := range records {
		var own Outcome
		i := slices.IndexFunc(outcomes, func(o Outcome) bool { return o.Analysis.ID == record.Analysis })
		if i >= 0 {
			own = outcomes[i]
		}
		if miss := own.miss(record); miss != "" {
			problems = append(problems, projects.Problem{
				Kind:  "analysis",
				ID:    record.Analysis,
				Field: "recorded result",
				Cause: fmt.Errorf("%s; undo the change that caused this, or record the results again", miss),
			})
		}
	}
	return problems
}

func (o Outcome) miss(record projects.Record) string {
	i := slices.IndexFunc(o.Results, func(r *Result) bool { return r.Top == record.Top })
	if o.Err != nil {
		return "it can no longer be solved: " + figure.FirstLine(o.Err)
	}
	if i < 0 {
		return "the analysis, or its top, is gone"
	}
	now := map[string]float64{}
	misses := []string(nil)
	for _, v := range figuresOf(o.Results[i]) {
		now[v.Name] = v.Number
	}
	for _, entry := range record.Figures {
		old, err := strconv.ParseFloat(string(entry.Value), 64)
		if x, found := now[entry.Name]; !found {
			misses = append(misses, entry.Name+" is gone")
		} else if write := apart(old, x); err != nil || differ(old, x) {
			misses = append(misses, fmt.Sprintf("%s was %s and is now %s", entry.Name, write(old), write(x)))
		}
	}
	if len(misses) > 3 {
		misses = append(misses[:2], fmt.Sprintf("and %d more figures differ", len(misses)-2))
	}
	return strings.Join(misses, ", ")
}

func apart(a, b float64) func(float64) string {
	if math.IsInf(a, 0) || math.IsInf(b, 0) {
		return figure.Short
	}
	return figure.Apart(a, b)
}
