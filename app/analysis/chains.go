package analysis

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"ramify/internal/figure"
	"ramify/projects"
	"ramify/solvers/availability"
	"ramify/solvers/faulttree"
	"ramify/solvers/fuzzy"
	"ramify/solvers/markov"
	"ramify/solvers/semimarkov"
	"ramify/widgets/chart"
)

// chain compiles the model.
func (j *job) chain() *availability.Model {
	chain, problems := j.model.Chain(j.scope)
	j.problems = append(j.problems, problems...)
	return chain
}

// automaticTimes spans what happens in a chain: from well within its shortest
// stay to a few mean times to failure.
func automaticTimes(ctx context.Context, solver *availability.Solver) projects.Span {
	shortest, end := solver.Pace()
	if mttf, err := solver.MTTF(ctx, fuzzy.Middles(solver.Inputs())); err == nil && mttf > 0 && mttf < 1e100 {
		end = mttf
	}
	// No mission is longer than this many of the shortest stays, yet a redundant
	// system's mean time to failure may be.
	end = figure.Round(min(3*end, 1e7*shortest), 1)
	if end > 300*shortest {
		return projects.Span{
			From:   projects.Number(figure.Round(shortest/10, 1)),
			To:     projects.Number(end),
			Points: "101",
			Log:    true,
		}
	}
	return projects.Span{From: "0", To: projects.Number(end), Points: "101"}
}

// startTimes gives a new analysis of a chain times that then stay as they are,
// so that its curves move against fixed axes.
func startTimes(p *projects.Project, a *projects.Analysis) {
	scope := p.Scope()
	if chain, problems := p.Model(a.Model).Chain(scope); problems.Err() == nil {
		ctx, cancel := context.WithTimeout(context.Background(), 200*time.Millisecond)
		defer cancel()
		a.Times = &projects.Numbers{Span: automaticTimes(ctx, availability.NewSolver(chain, scope))}
	}
}

// timesFor returns the times that were given, or else automatic ones, with their axis.
func (j *job) timesFor(
	ctx context.Context, solver *availability.Solver, times []float64,
) ([]float64, chart.Axis, error) {
	var err error
	spec := j.spec.Times
	if spec == nil {
		spec = &projects.Numbers{Span: automaticTimes(ctx, solver)}
		times, err = spec.Values(j.scope)
	}
	if err != nil {
		return nil, chart.Axis{}, err
	}
	wide := spec.List != nil && slices.Min(times) > 0 && slices.Max(times) > 300*slices.Min(times)
	return times, chart.Axis{Label: j.timeAxis(), Log: spec.Log || wide}, nil
}

// declareChain writes into the result how the chain was solved.
func declareChain(r *Result, record availability.Record) {
	var methods []string
	if record.Eliminated {
		methods = append(methods, declareLongRun(r, record.Quality))
	}
	if record.Embedded {
		methods[0] += " on the embedded chain"
		r.Accuracy = append(r.Accuracy, fmt.Sprintf("The races between delays are integrated to %s of their value.",
			figure.Full(semimarkov.Tolerance)))
	}
	methods = append(methods, record.Methods...)
	if record.Renewal {
		methods = append(methods, "renewal equations")
		r.Exact = false
		r.Accuracy = append(r.Accuracy,
			fmt.Sprintf("Where a delay is not exponential, curves have an estimated error below %s of their value, "+
				"or of %s times their greatest value so far if that is more.",
				figure.Full(powerAbove(record.Gap, 1e-8)), figure.Full(semimarkov.Floor)))
	}
	r.Method = strings.Join(methods, ", ")
}

// powerAbove rounds an estimated error up to a power of ten, and to no less than least.
func powerAbove(estimate, least float64) float64 {
	return math.Pow10(int(math.Ceil(math.Log10(max(estimate, least)) - 1e-9)))
}

func (j *job) surveyChain(ctx context.Context) (o Overview, err error) {
	t := j.time()
	chain := j.chain()
	if err := j.problems.Err(); err != nil {
		return o, err
	}
	solver := availability.NewSolver(chain, j.scope)
	var shares []float64
	if t == faulttree.LongRun {
		run, err := solver.LongRun(ctx, fuzzy.Middles(solver.Inputs()))
		if err != nil {
			return o, err
		}
		shares = run.Shares
	} else {
		samples, err := solver.Occupancy(ctx, []float64{t})
		if err != nil {
			return o, err
		}
		shares = samples[0].Value
	}
	o.Values = make(map[string]float64, len(shares))
	o.Caption = j.caption(t, len(solver.Inputs()) > 0) + ", shaded by order of magnitude"
	for i, state := range chain.States {
		if !math.IsNaN(shares[i]) {
			o.Values[state.Name] = min(shares[i], 1)
		}
	}
	return o, nil
}

// amount writes a time, which unlike a probability may well read as 1.
func amount(x float64) string { return figure.Digits(figure.Round(x, 13), 4) }

// declareLongRun names the method of a long run, and states its error.
func declareLongRun(r *Result, quality markov.Quality) string {
	if quality.Sweeps == 0 {
		return "state elimination"
	}
	r.Exact = false
	r.Accuracy = append(r.Accuracy,
		fmt.Sprintf("The chain is iterated until two unlike starts agree to %s of the probability of every state.",
			figure.Full(quality.Error)))
	return "Gauss–Seidel iteration"
}
