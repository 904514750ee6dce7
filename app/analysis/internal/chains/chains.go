// Package chains holds the analyses of a Markov chain, each in a file of its name.
package chains

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"ramify/app/internal/study"
	"ramify/internal/figure"
	"ramify/projects"
	"ramify/solvers/availability"
	"ramify/solvers/faulttree"
	"ramify/solvers/fuzzy"
	"ramify/solvers/semimarkov"
	"ramify/widgets/chart"
)

func init() {
	study.RegisterModel(study.ModelKind{
		Assumes: []string{
			"The system is in just one of the listed states, and how it came there has no bearing on its future.",
			"A transition with a rate or a probability keeps it at all times: nothing wears.",
		},
		Name:    projects.Markov,
		Page:    "markov-chains",
		Survey:  surveyChain,
		Explain: explainState,
		Matrix:  matrixOf,
	})
}

// compileChain compiles the model.
func compileChain(j *study.Job) *availability.Model {
	chain, problems := j.Model.Chain(j.Scope)
	j.Problems = append(j.Problems, problems...)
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
func timesFor(ctx context.Context, j *study.Job, solver *availability.Solver, times []float64,
) ([]float64, chart.Axis, error) {
	var err error
	spec := j.Spec.Times
	if spec == nil {
		spec = &projects.Numbers{Span: automaticTimes(ctx, solver)}
		times, err = spec.Values(j.Scope)
	}
	if err != nil {
		return nil, chart.Axis{}, err
	}
	wide := spec.List != nil && slices.Min(times) > 0 && slices.Max(times) > 300*slices.Min(times)
	return times, chart.Axis{Label: j.TimeAxis(), Log: spec.Log || wide}, nil
}

// declareChain writes into the result how the chain was solved.
func declareChain(r *study.Draft, record availability.Record) {
	var methods []string
	if record.Eliminated {
		methods = append(methods, study.DeclareLongRun(r, record.Quality))
	}
	if record.Embedded {
		methods[0] += " on the embedded chain"
		r.Accuracy = append(r.Accuracy, fmt.Sprintf("The races between delays are integrated to %s of their value.",
			figure.Full(semimarkov.Tolerance)))
	}
	methods = append(methods, record.Methods...)
	if record.Bound > 0 {
		r.Exact = false
		r.Accuracy = append(r.Accuracy, fmt.Sprintf("The curves leave out states and steps that hardly matter, and "+
			"are proven to be within %s of their value.", figure.Digits(study.RoundUp(record.Bound), 2)))
	}
	if record.Renewal {
		methods = append(methods, "renewal equations")
		r.Exact = false
		r.Accuracy = append(r.Accuracy,
			fmt.Sprintf("Where a delay is not exponential, curves have an estimated error below %s of their value, "+
				"or of %s times their greatest value so far if that is more.",
				figure.Full(study.PowerAbove(record.Gap, 1e-8)), figure.Full(semimarkov.Floor)))
	}
	r.Method = strings.Join(methods, ", ")
}

func surveyChain(ctx context.Context, j *study.Job, _ string) (o study.Overview, err error) {
	t := study.TimeSetting.Read(j)
	chain := compileChain(j)
	if err := j.Problems.Err(); err != nil {
		return o, err
	}
	solver := availability.NewSolver(chain, j.Scope)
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
	o.Caption = j.Caption(t, len(solver.Inputs()) > 0) + ", shaded by order of magnitude"
	for i, state := range chain.States {
		if !math.IsNaN(shares[i]) {
			o.Values[state.Name] = min(shares[i], 1)
		}
	}
	return o, nil
}
