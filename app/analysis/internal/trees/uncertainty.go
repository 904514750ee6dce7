package trees

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"ramify/app/internal/study"
	"ramify/internal/figure"
	"ramify/internal/suggest"
	"ramify/projects"
	"ramify/solvers/expr"
	"ramify/solvers/faulttree"
	"ramify/solvers/fuzzy"
	"ramify/widgets/chart"
	"ramify/widgets/table"
)

func init() {
	study.Register(study.Kind{
		Name:    "uncertainty",
		Page:    "large-trees",
		Title:   "Monte Carlo uncertainty",
		Subject: projects.FaultTree,
		Order:   160,
		Settings: []study.Setting{
			study.ModelSetting, topSetting, study.TimeSetting, drawCount, drawSeed, study.ManyLevels,
		},
		Prepare:            prepareUncertainty,
		DrawsDistributions: true,
	})
}

var (
	drawCount = study.Whole{Field: "runs", Label: "Runs", Absent: 10_000, Least: 100, Most: 1e7}
	drawSeed  = study.Whole{Field: "seed", Label: "Seed", Absent: 1, Most: math.MaxInt32}
)

func prepareUncertainty(j *study.Job) []study.Task {
	if !slices.Contains([]string{"", "auto", "simulation"}, j.Spec.Method) {
		j.Fail("method", errors.New("this analysis always draws samples; set the method to auto"))
	}
	d := draws{runs: drawCount.Read(j), seed: drawSeed.Read(j), quantiles: map[string]func(float64) float64{}}
	var drawn []int
	for slot := range j.Project.Parameters {
		x := &j.Project.Parameters[slot]
		if x.Distribution == "" {
			continue
		}
		j.Problems = append(j.Problems, j.Project.CheckDistribution(slot, j.Scope)...)
		distribution, _ := j.Project.Distribution(x, j.Scope)
		d.quantiles[x.Name] = distribution.Quantile
		drawn = append(drawn, slot)
	}
	d.scope = j.Scope.Freeing(drawn)
	return staticTasks(j, faulttree.LongRun, study.ManyLevels, d.solve,
		static.checkStaticGates, static.checkNoLinks, d.checkHasDraws)
}

// draws carries the parameters' distributions to the top.
type draws struct {
	runs, seed int
	scope      *expr.Scope
	quantiles  map[string]func(float64) float64
}

// byMembership is the quantile of the density that has the shape of a fuzzy number.
func byMembership(n fuzzy.Number, p float64) float64 {
	rise := (n[1] - n[0]) / 2
	core := n[2] - n[1]
	fall := (n[3] - n[2]) / 2
	switch area := p * (rise + core + fall); {
	case area < rise:
		return n[0] + 2*math.Sqrt(area*rise)
	case area <= rise+core:
		return n[1] + area - rise
	default:
		return n[3] - 2*math.Sqrt(max(rise+core+fall-area, 0)*fall)
	}
}

// sample returns the top's probability in each run, rising, and how many draws fell outside a law's domain.
func (d draws) sample(ctx context.Context, q static, v view) (values []float64, rejected int, err error) {
	const lanes = 16
	var outside atomic.Int64
	values = make([]float64, d.runs)
	err = study.InParallel(ctx, lanes, func(own context.Context, lane int) (err error) {
		s := v.In(d.scope)
		names, numbers := s.Inputs()
		node := s.Node(q.top, q.time)
		x := make([]float64, len(names))
		random := rand.New(rand.NewPCG(uint64(d.seed), uint64(lane)))
		for run, misses := lane, 0; run < d.runs && own.Err() == nil; {
			for i, name := range names {
				if p := max(random.Float64(), 0x1p-54); d.quantiles[name] != nil {
					x[i] = d.quantiles[name](p)
				} else {
					x[i] = byMembership(numbers[i], p)
				}
			}
			values[run], err = node.Value(x)
			if _, strayed := errors.AsType[*faulttree.DomainError](err); strayed && misses < 200 {
				misses++
				outside.Add(1)
			} else if err != nil {
				return fmt.Errorf("with values drawn from the distributions, %w", err)
			} else {
				run += lanes
				misses = 0
			}
		}
		return own.Err()
	})
	slices.Sort(values)
	return values, int(outside.Load()), err
}

func (d draws) solve(q static, ctx context.Context, r *study.Draft, v view) error {
	names, _ := v.In(d.scope).Inputs()
	values, rejected, err := d.sample(ctx, q, v)
	if err != nil {
		return err
	}
	t := r.AddTable("quantiles", "Quantiles",
		shareColumn("the samples", "That share of the samples has at most the probability beside it."),
		probabilityColumn, probabilityColumn.Margin())
	n := float64(d.runs)
	at := func(p float64) float64 { return stat.Quantile(min(max(p, 0), 1), stat.Empirical, values, nil) }
	// The 95% interval of a quantile lies between those of two neighbouring ranks.
	miss := func(p float64) float64 {
		ranks := 1.96*math.Sqrt(p*(1-p)/n) + 1/n
		return max(at(p+ranks)-at(p), at(p)-at(p-ranks))
	}
	for _, percent := range []float64{1, 5, 10, 25, 50, 75, 90, 95, 99} {
		t.Add(table.Numbers(percent/100, at(percent/100), miss(percent/100))...)
	}
	mean, deviation := stat.MeanStdDev(values, nil)
	for _, pair := range []struct {
		name, label  string
		value, error float64
	}{
		{"mean", "Mean", mean, 1.96 * deviation / math.Sqrt(n)},
		{"p05", "5% quantile", at(0.05), miss(0.05)},
		{"median", "Median", at(0.5), miss(0.5)},
		{"p95", "95% quantile", at(0.95), miss(0.95)},
	} {
		r.Values = append(r.Values, study.Value{
			Name: pair.name, Label: pair.label + " of the probability", Number: pair.value,
		}, study.Value{Name: pair.name + "Error", Label: "Error of " + pair.name, Number: pair.error})
	}
	point, cuts, err := q.addProbability(ctx, r, v)
	if err != nil {
		return err
	}
	r.Method = fmt.Sprintf("Monte Carlo, %s runs with seed %d, each by %s", figure.Count(d.runs), d.seed, r.Method)
	r.Exact = false
	r.Accuracy = append(r.Accuracy, "Each error is the half-width of a 95% interval. "+
		"Parameters are drawn independently, once a run however often they are used.")
	shaped := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return d.quantiles[name] != nil })
	if len(shaped) > 0 {
		r.Accuracy = append(r.Accuracy, suggest.List(shaped)+": fuzzy with no distribution, "+
			"so drawn from a density of the membership function's shape.")
	}
	if rejected > 0 {
		r.Warn("%s draws gave an event a value outside its domain and were drawn again, so the distributions are cut "+
			"off there", figure.Count(rejected))
	}
	r.Summary = fmt.Sprintf("The probability of %s %s has mean %s ± %s, and lies %s in 90%% of the runs.%s",
		q.called(r.Top),
		q.job.When(q.time),
		figure.Short(mean), figure.Digits(r.Values[1].Number, 2),
		study.Between(fuzzy.Cut{Low: at(0.05), High: at(0.95)}),
		study.Spread(cuts))
	c := study.MembershipChart("Two views of the uncertainty of "+q.called(r.Top), point, cuts)
	c.Name = "uncertainty"
	c.Tab = "Uncertainty"
	c.Y.Label = "Membership, or density to its peak"
	c.X.Log = at(0.001) > 0 && at(0.999) > 30*at(0.001)
	c.Series[0].Name = "fuzzy membership"
	if cuts[0].Low == cuts[0].High {
		c.Series = nil
		c.Title = "Distribution of " + q.called(r.Top)
		c.Y.Label = "Density, to its peak"
	}
	c.Series = append(c.Series, density(values, at(0.001), at(0.999), c.X.Log))
	c.Marks = append(c.Marks, chart.Mark{Label: "5%", X: at(0.05)}, chart.Mark{Label: "95%", X: at(0.95)})
	r.Charts = append(r.Charts, c)
	return nil
}

// density is the outline of a histogram of rising values, with its peak at 1.
func density(values []float64, from, to float64, logarithmic bool) chart.Series {
	s := chart.Series{Name: "Monte Carlo", Style: chart.Area, X: []float64{from}, Y: []float64{0}}
	edges := make([]float64, 1+min(int(math.Sqrt(float64(len(values)))/2), 60))
	floats.Span(edges, from, to)
	if logarithmic {
		floats.LogSpan(edges, from, to)
	}
	for i := 1; i < len(edges); i++ {
		first, _ := slices.BinarySearch(values, edges[i-1])
		last, _ := slices.BinarySearch(values, edges[i])
		s.X = append(s.X, edges[i-1], edges[i])
		s.Y = append(s.Y, float64(last-first), float64(last-first))
	}
	floats.Scale(1/max(slices.Max(s.Y), 1), s.Y)
	s.X = append(s.X, to)
	s.Y = append(s.Y, 0)
	return s
}
