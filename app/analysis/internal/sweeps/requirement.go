package sweeps

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"ramify/app/internal/study"
	"ramify/internal/figure"
	"ramify/internal/lists"
	"ramify/internal/progress"
	"ramify/projects"
	"ramify/solvers/fuzzy"
)

// requirement is a limit on one value of an analysis, as a function of an allocation's scale.
type requirement struct {
	projects.Requirement
	*allocation
	limits
	of    *projects.Analysis
	limit float64

	guard sync.Mutex
	// points are all that have been solved, and first is the whole result of one.
	points    []point
	first     *study.Result
	isInexact bool
}

// point is the value at one scale.
type point struct {
	scale, crisp float64
	// cuts rise in α from its support.
	cuts []fuzzy.Cut
	// noise is the half-width of the interval of a simulated value.
	noise float64
}

func (r *requirement) named(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("requirement %q: %w", r.ID, err)
}

// solveAt runs the analysis with so many α-cuts. It may be called on several goroutines.
func (r *requirement) solveAt(ctx context.Context, scale float64, levels int) (point, error) {
	j := study.PrepareFor(r.projectAt(scale), r.of, study.Asked{Value: r.Value, Levels: levels})
	result, err := runPart(progress.With(ctx, func(float64) {}), j, 0)
	if err != nil {
		return point{}, fmt.Errorf("with %s: %w", r.describe(scale), err)
	}
	named := func(name string) *study.Value {
		return lists.Find(result.Values, func(v *study.Value) bool { return v.Name == name })
	}
	value := named(r.Value)
	if value == nil {
		names := lists.Map(result.Values, func(v study.Value) string { return v.Name })
		return point{}, fmt.Errorf("in %q %w", r.Of, projects.NoSuch("value", r.Value, names))
	}
	p := point{scale: scale, crisp: value.Number, cuts: cutsOf(result, *value)}
	if noise := named(r.Value + "Error"); noise != nil {
		p.noise = noise.Number
	}
	r.guard.Lock()
	defer r.guard.Unlock()
	r.points = append(r.points, p)
	r.isInexact = r.isInexact || !result.Exact
	if r.first != nil {
		return p, nil
	}
	r.first = result
	if p.cuts == nil {
		return p, fmt.Errorf("%s has no fuzzy range of its own, as it follows from another value; limit that one",
			r.Value)
	}
	return p, r.checkUnit(*value)
}

// cutsOf returns the α-cuts of a value. That is nil if the inputs are fuzzy and the analysis gives none.
func cutsOf(result *study.Result, value study.Value) (cuts []fuzzy.Cut) {
	membership := result.Tables.Named("membership")
	if membership == nil {
		return []fuzzy.Cut{{Low: value.Number, High: value.Number}}
	}
	for _, row := range membership.Rows {
		if row[0].Text == value.Name {
			cuts = append(cuts, fuzzy.Cut{Alpha: row[1].Number, Low: row[2].Number, High: row[3].Number})
		}
	}
	return cuts
}

// The ends of a point, by how they stand to the limit.

func (r *requirement) crispOf(p point) float64 { return p.crisp }

func (r *requirement) worstOf(p point) float64 {
	if r.AtLeast {
		return p.cuts[0].Low
	}
	return p.cuts[0].High
}

func (r *requirement) bestOf(p point) float64 {
	if r.AtLeast {
		return p.cuts[0].High
	}
	return p.cuts[0].Low
}

// excess is positive for a value that misses the limit. Where it can be, it is the logarithm of their ratio:
// most values go as a power of the scale, and are then straight lines to the search.
func (r *requirement) excess(value float64) float64 {
	const huge = 1000 // beyond the logarithm of any ratio
	excess := value - r.limit
	if r.limit > 0 && value >= 0 {
		excess = math.Log1p(excess / r.limit)
	}
	if r.AtLeast {
		excess = -excess
	}
	return min(max(excess, -huge), huge)
}

// tolerance is the relative width to which a scale is found. A simulation could not tell a finer one.
func (r *requirement) tolerance() float64 {
	if slices.ContainsFunc(r.points, func(p point) bool { return p.noise > 0 }) {
		return 1e-3
	}
	return 1e-10
}

// reach is the greatest scale that has been solved.
func (r *requirement) reach() float64 {
	return slices.Max(lists.Map(r.points, func(p point) float64 { return p.scale }))
}

func (r *requirement) findLimits(ctx context.Context) error {
	if _, err := r.solveAt(ctx, r.today, 1); err != nil {
		return err
	}
	var err error
	r.crisp, err = r.crossing(ctx, r.crispOf)
	if err != nil {
		return err
	}
	// A hump below the limit would not have been seen on the way.
	for _, share := range []float64{1e-3, 0.03, 0.3, 0.7} {
		if r.crisp > 0 && !math.IsInf(r.crisp, 1) {
			_, _ = r.solveAt(ctx, share*r.crisp, 1) // A scale at which the model has no meaning shows nothing.
		}
	}
	if err := cmp.Or(ctx.Err(), r.checkWorsens()); err != nil {
		return err
	}
	if r.crisp == 0 {
		least := slices.MinFunc(r.points, byScale)
		return fmt.Errorf("no scale meets it: even with %s, %s is %s against a limit of %s; loosen the limit, "+
			"share it among more parameters, or improve the rest of the model", r.describe(least.scale), r.Value,
			figure.Short(least.crisp), figure.Short(r.limit))
	}
	r.certain, err = r.crossing(ctx, r.worstOf)
	if err == nil {
		r.impossible, err = r.crossing(ctx, r.bestOf)
	}
	r.certain = min(r.certain, r.crisp)
	r.impossible = max(r.impossible, r.crisp)
	return err
}

func byScale(a, b point) int { return cmp.Compare(a.scale, b.scale) }

// checkWorsens refuses a value that is better at some scale than at a smaller one.
func (r *requirement) checkWorsens() error {
	// Two values differ if they do by more than this share, which is above the error of an integral.
	const rounding = 1e-7
	slices.SortFunc(r.points, byScale)
	worst := r.points[0]
	for _, p := range r.points {
		gain := worst.crisp - p.crisp
		if r.AtLeast {
			gain = -gain
		}
		if gain > rounding*min(math.Abs(worst.crisp), math.Abs(p.crisp))+worst.noise+p.noise {
			write := figure.Apart(min(worst.crisp, p.crisp), max(worst.crisp, p.crisp))
			return fmt.Errorf("%s of %q does not worsen steadily with the scale: it is %s with %s, and %s with %s; "+
				"share only parameters that make it worse as they grow, and check which side of the limit is meant",
				r.Value, r.Of, write(worst.crisp), r.describe(worst.scale), write(p.crisp), r.describe(p.scale))
		}
		if gain < 0 {
			worst = p
		}
	}
	return nil
}

// bracket returns the greatest scale that has been seen to meet the limit below the least that has been seen to
// miss it, with their excesses. They are 0 and infinite if there are none.
func (r *requirement) bracket(end func(point) float64) (met, missed, atMet, atMissed float64) {
	missed = math.Inf(1)
	slices.SortFunc(r.points, byScale)
	for _, p := range r.points {
		excess := r.excess(end(p))
		if excess > 0 {
			return met, p.scale, atMet, excess
		}
		met = p.scale
		atMet = excess
	}
	return met, missed, atMet, 0
}

// The search goes no further than this factor from today's scale.
const furthest = 1e30

// widen solves at ever greater, or ever smaller, scales until one lies on each side of the limit.
func (r *requirement) widen(ctx context.Context, end func(point) float64) error {
	// It gives up so near to a scale at which the model has no meaning, as where a probability passes 1.
	const leastStep = 1e-6
	step := math.Ln2
	blocked := false
	for step > leastStep {
		met, missed, _, _ := r.bracket(end)
		next := met * math.Exp(step)
		if met == 0 {
			next = missed * math.Exp(-step)
		}
		if met > 0 && !math.IsInf(missed, 1) || next > r.today*furthest || next < r.today/furthest {
			return nil
		}
		_, err := r.solveAt(ctx, next, 1)
		blocked = blocked || err != nil
		step *= 2
		if blocked {
			step /= 4
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

// crossing returns the greatest scale at which one end of the value meets the limit: 0 if none does, and
// infinite if all do. It narrows a bracket by the Illinois variant of false position, on logarithms.
func (r *requirement) crossing(ctx context.Context, end func(point) float64) (float64, error) {
	if err := r.widen(ctx, end); err != nil {
		return 0, err
	}
	met, missed, atMet, atMissed := r.bracket(end)
	if met == 0 {
		return 0, nil
	}
	if math.IsInf(missed, 1) {
		return missed, nil
	}
	// A smooth value is done within so many rounds. For one that jumps, halving is faster.
	const roundsOfFalsePosition = 12
	lastMet := 0
	for round := 0; missed > met*(1+r.tolerance()); round++ {
		width := math.Log(missed / met)
		step := width * atMet / (atMet - atMissed)
		if round >= roundsOfFalsePosition {
			step = width / 2
		}
		// A step of half the tolerance from either end closes the bracket once that end is right.
		step = min(max(step, r.tolerance()/2), width-r.tolerance()/2)
		p, err := r.solveAt(ctx, met*math.Exp(step), 1)
		if err != nil {
			return 0, err
		}
		if excess := r.excess(end(p)); excess > 0 {
			if lastMet < 0 {
				atMet /= 2
			}
			missed, atMissed, lastMet = p.scale, excess, -1
		} else {
			if lastMet > 0 {
				atMissed /= 2
			}
			met, atMet, lastMet = p.scale, excess, 1
		}
	}
	return met, nil
}

// satisfaction returns the share of the area under the value's membership function that meets the limit, with an
// estimate of its error: the difference that every second α-cut makes.
func (r *requirement) satisfaction(ctx context.Context, scale float64, levels int) (share, gap float64, err error) {
	if scale <= r.certain {
		return 1, 0, nil
	}
	if scale >= r.impossible {
		return 0, 0, nil
	}
	p, err := r.solveAt(ctx, scale, levels)
	if err != nil {
		return 0, 0, err
	}
	if math.IsInf(p.cuts[0].High-p.cuts[0].Low, 0) {
		return 0, 0, fmt.Errorf("with %s the fuzzy range of %s has no end, so it has no area; "+
			"keep the fuzzy inputs away from 0", r.describe(scale), r.Value)
	}
	share = r.shareOfArea(p, 1)
	return share, math.Abs(share - r.shareOfArea(p, 2)), nil
}

// shareOfArea joins every so many α-cuts by straight flanks.
func (r *requirement) shareOfArea(p point, every int) float64 {
	// The limit cuts across a flank, so the strip between two cuts is summed in so many slices.
	const slices = 200
	good, whole := 0.0, 0.0
	for i := every; i < len(p.cuts); i += every {
		below, above := p.cuts[i-every], p.cuts[i]
		for k := range slices {
			up := (float64(k) + 0.5) / slices
			low := below.Low + up*(above.Low-below.Low)
			high := below.High + up*(above.High-below.High)
			limit := min(max(r.limit, low), high)
			whole += high - low
			if r.AtLeast {
				good += high - limit
			} else {
				good += limit - low
			}
		}
	}
	switch {
	case whole > 0:
		return good / whole
	case r.excess(p.crisp) > 0:
		return 0
	}
	return 1
}
