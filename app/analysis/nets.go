package analysis

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"ramify/internal/figure"
	"ramify/internal/progress"
	"ramify/projects"
	"ramify/solvers/expr"
	"ramify/solvers/fuzzy"
	"ramify/solvers/markov"
	"ramify/solvers/petri"
	"ramify/solvers/simulation"
	"ramify/solvers/stateclass"
)

const (
	defaultMarkings, mostMarkings = 5_000_000, 50_000_000
)

func (j *job) net() (*petri.Net, *expr.Scope) {
	net, scope, problems := j.model.Net(j.scope)
	j.problems = append(j.problems, problems...)
	return net, scope
}

func (j *job) whole(field string, v projects.Value, absent, least, most int) int {
	if v == "" {
		return absent
	}
	n, err := v.Whole(j.scope, least, most)
	j.fail(field, err)
	return n
}

func (j *job) markingLimit() int {
	return j.whole("maxMarkings", j.spec.MaxMarkings, defaultMarkings, 1, mostMarkings)
}

// netSettings are those that the timed analyses of a net share.
var netSettings = []Setting{
	{"method", "Method", "auto"},
	{"precision", "Precision", "0.01 of the value"},
	{"runs", "Runs", "as needed"},
	{"seed", "Seed", "1"},
	{"stop", "Stop when", "never"},
	{"maxMarkings", "Markings ≤", "5000000"},
	{"levels", "α levels", "11"},
}

// netMethods lists the values of method for a net. The last solves and simulates.
var netMethods = []string{"auto", "exact", stateclass.Forward, stateclass.Regenerative, "simulation", "compare"}

// netStudy is a timed analysis of a net: it reads the settings, and chooses
// between the Markov chain, state classes and simulation.
type netStudy struct {
	job     *job
	plan    simulation.Plan
	binding *expr.Binding
	limit   int
	levels  int
	budget  stateclass.Budget

	// simulating is settled by the first solution, so that all come the same way.
	simulating, settled bool
	// reason is why auto simulates.
	reason string
	memo   fuzzy.Memo[*netSolution]
	// What the exact solutions have used.
	markings, vanishing int
	quality             markov.Quality
	methods             []string
	classes             stateclass.Quality
}

// netSolution holds a row of estimates for each time; or for the long run, one
// each for the measures, the places and the transitions. Exact ones have no error.
type netSolution struct {
	rows    [][]simulation.Estimate
	classes int
	effort  simulation.Effort
	means   *simulation.Means
}

func exactRows(rows ...[]float64) (estimates [][]simulation.Estimate) {
	for _, row := range rows {
		own := make([]simulation.Estimate, len(row))
		for i, x := range row {
			own[i].Mean = x
		}
		estimates = append(estimates, own)
	}
	return estimates
}

func (j *job) netStudy() *netStudy {
	net, scope := j.net()
	q := &netStudy{
		job:        j,
		limit:      j.markingLimit(),
		levels:     j.levels(dynamicLevels),
		simulating: j.spec.Method == "simulation",
		plan:       j.plan(),
	}
	q.plan.Net = net
	if !slices.Contains(netMethods, cmp.Or(j.spec.Method, "auto")) {
		j.fail("method", projects.NoSuch("method", j.spec.Method, netMethods))
	}
	q.budget = stateclass.Patient
	if slices.Contains([]string{"", "auto", "compare"}, j.spec.Method) {
		q.budget = stateclass.Usual
	}
	var err error
	if j.spec.Stop != "" {
		net.Stop, err = projects.Marked(scope, j.spec.Stop, false)
		j.fail("stop", err)
	}
	formulas := net.Formulas()
	taken := []string{"", "time"}
	for _, entry := range j.spec.Measures {
		measure := petri.Measure{Name: entry.Name}
		measure.Number, err = projects.Marked(scope, entry.Value, true)
		for _, ending := range []string{"", "Error", "Low", "High", "Simulated", "SimulatedError"} {
			if slices.Contains(taken, entry.Name+ending) {
				err = fmt.Errorf("%q would name two columns of the table; give the measure another name",
					entry.Name+ending)
			}
			taken = append(taken, entry.Name+ending)
		}
		j.fail("measure "+entry.Name, err)
		formulas = append(formulas, measure.Formula)
		q.plan.Measures = append(q.plan.Measures, measure)
	}
	if len(q.plan.Measures) == 0 && (j.spec.Kind == "transient" || j.spec.Kind == "timed-bounds") &&
		j.problems.Err() == nil {
		for _, place := range net.Places {
			number, err := projects.Marked(scope, projects.Value(place.Name), false)
			if err != nil || number.Reads == nil || place.Name == "time" {
				j.fail("measures",
					fmt.Errorf("there are none, and the place %q cannot stand for one; add a measure", place.Name))
			}
			q.plan.Measures = append(q.plan.Measures, petri.Measure{Name: place.Name, Number: number})
		}
	}
	if j.problems.Err() == nil {
		q.binding = scope.Bind(formulas)
	}
	return q
}

func (q *netStudy) crisp() []float64 { return fuzzy.Middles(q.binding.Numbers) }

// netQuestion is the part that differs between the long run and a curve.
type netQuestion interface {
	exactly(ctx context.Context, graph *petri.Graph) (*netSolution, error)
	byClasses(ctx context.Context, problem *stateclass.Problem) (*netSolution, error)
	simulate(ctx context.Context, plan *simulation.Plan, watch func(*netSolution)) (*netSolution, error)
	// present fills in a result. Beside an exact solution there may be a simulated one.
	present(ctx context.Context, g *ranging, main, beside *netSolution) error
}

func (q *netStudy) simulate(
	ctx context.Context, question netQuestion, x []float64, watch func(*netSolution),
) (*netSolution, error) {
	plan := q.plan
	plan.Slots = slices.Clone(q.binding.At(x))
	return question.simulate(ctx, &plan, watch)
}

func (q *netStudy) solveAt(
	ctx context.Context, question netQuestion, x []float64, watch func(*netSolution),
) (*netSolution, error) {
	return q.memo.Get(x, func() (*netSolution, error) {
		defer func() { q.settled = true }()
		if q.simulating {
			return q.simulate(ctx, question, x, watch)
		}
		s, err := q.solveExactly(ctx, question, x)
		if !beyondReach(err) {
			return s, err
		}
		if cmp.Or(q.job.spec.Method, "auto") == "auto" && !q.settled {
			q.simulating = true
			q.reason = err.Error()
			return q.simulate(ctx, question, x, watch)
		}
		return nil, fmt.Errorf("it cannot be solved exactly: %w; set the method to simulation", err)
	})
}

// beyondReach reports whether an error is the method's, and not the net's.
func beyondReach(err error) bool {
	_, tooLarge := errors.AsType[*petri.SizeError](err)
	_, refused := errors.AsType[*stateclass.Refusal](err)
	return tooLarge || refused
}

// classMethod returns the method of state classes that was asked for, if one was.
func (q *netStudy) classMethod() string {
	if method := q.job.spec.Method; method == stateclass.Forward || method == stateclass.Regenerative {
		return method
	}
	return ""
}

func (q *netStudy) problem(x []float64) *stateclass.Problem {
	return &stateclass.Problem{
		Net:      q.plan.Net,
		Slots:    slices.Clone(q.binding.At(x)),
		Measures: q.plan.Measures,
		Budget:   q.budget,
	}
}

func (q *netStudy) solveExactly(ctx context.Context, question netQuestion, x []float64) (*netSolution, error) {
	if q.plan.Net.Timed() != nil || q.classMethod() != "" {
		return question.byClasses(ctx, q.problem(x))
	}
	graph, err := q.generate(progress.Step(ctx, 0, 3), x)
	if err != nil {
		return nil, err
	}
	q.markings = max(q.markings, graph.Markings)
	q.vanishing = max(q.vanishing, graph.Vanishing)
	return question.exactly(progress.With(ctx, func(done float64) { progress.Report(ctx, (1+2*done)/3) }), graph)
}

func (q *netStudy) generate(ctx context.Context, x []float64) (*petri.Graph, error) {
	if t := q.plan.Net.Timed(); t != nil {
		return nil, fmt.Errorf("the delay of %s is neither exponential nor immediate", t.Name)
	}
	return petri.Generate(ctx, q.plan.Net.Start(q.binding.At(x)), q.limit)
}

// used notes what a solution by state classes rests on, keeping the worst of all.
func (q *netStudy) used(now stateclass.Quality) {
	was := q.classes
	q.classes = stateclass.Quality{
		Method:        cmp.Or(was.Method, now.Method),
		Classes:       max(was.Classes, now.Classes),
		Regenerations: max(was.Regenerations, now.Regenerations),
		Lost:          max(was.Lost, now.Lost),
		Rounding:      max(was.Rounding, now.Rounding),
		Renewal:       max(was.Renewal, now.Renewal),
	}
}

// leftOut bounds what a forward analysis that left paths out may have missed of a probability.
func leftOut(c stateclass.Quality) float64 {
	if c.Method != stateclass.Forward || c.Lost == 0 {
		return 0
	}
	return c.Lost + c.Rounding
}

// shows reports whether an error could change the five digits to which a value is written.
func shows(err, value float64) bool { return err > 1e-6*math.Abs(value) }

func (q *netStudy) declareClasses(r *Result) string {
	c := q.classes
	method := c.Method + " analysis of " + figure.Count(c.Classes) + " stochastic state classes"
	span := "up to the last time"
	if c.Regenerations > 0 {
		method = method + " between " + counted(c.Regenerations, "regeneration")
		span = "between two regenerations"
	}
	if c.Renewal > 0 {
		method = method + ", renewal equations"
		r.Exact = false
		r.Accuracy = append(r.Accuracy, fmt.Sprintf("The renewal equations are solved ever more finely; "+
			"the error is estimated at %s of each value.", figure.Digits(c.Renewal, 2)))
	}
	if c.Lost > 0 {
		r.Exact = false
		r.Accuracy = append(r.Accuracy, fmt.Sprintf("Paths with a total probability of at most %s %s are left out.",
			figure.Digits(1.05*c.Lost, 2), span))
	}
	if c.Rounding > 1e-12 {
		r.Accuracy = append(r.Accuracy,
			fmt.Sprintf("Rounding may have changed a mean by up to about %s.", figure.Digits(c.Rounding, 1)))
	}
	if q.quality.Sweeps > 0 {
		method += ", " + declareLongRun(r, q.quality)
	}
	return method
}

// objective returns one number of the solution as a function of the fuzzy inputs.
func (q *netStudy) objective(ctx context.Context, question netQuestion, row, column int) fuzzy.Objective {
	o := reading(ctx, func(ctx context.Context, x []float64) (*netSolution, error) {
		return q.solveAt(ctx, question, x, func(*netSolution) {})
	}, nil, func(s *netSolution) float64 { return s.rows[row][column].Mean })
	o.Noisy = q.simulating
	return o
}

func (q *netStudy) answer(ctx context.Context, r *Result, question netQuestion) error {
	var main, beside *netSolution
	watch := func(s *netSolution) {
		if tell, _ := ctx.Value(watchKey{}).(func(*Result)); tell != nil {
			early := *r
			first := s
			second := (*netSolution)(nil)
			early.Warnings = slices.Clone(r.Warnings)
			if main != nil {
				first, second = main, s
			}
			if question.present(ctx, &ranging{result: &early}, first, second) == nil {
				q.declare(&early, s, false)
				early.Summary = "So far: " + early.Summary
				tell(&early)
			}
		}
	}
	main, err := q.solveAt(ctx, question, q.crisp(), watch)
	if err == nil && q.job.spec.Method == "compare" {
		beside, err = q.simulate(ctx, question, q.crisp(), watch)
	}
	if err != nil {
		return err
	}
	g := &ranging{result: r, inputs: q.binding.Numbers, levels: q.levels}
	if err := question.present(ctx, g, main, beside); err != nil {
		return err
	}
	q.declare(r, cmp.Or(beside, main), true)
	g.declare()
	return nil
}

// declare writes into the result how the net was solved.
func (q *netStudy) declare(r *Result, s *netSolution, final bool) {
	var methods []string
	if q.markings > 0 {
		methods = []string{"Markov chain of " + figure.Count(q.markings-q.vanishing) + " markings"}
		if q.vanishing > 0 {
			methods[0] += " and " + figure.Count(q.vanishing) + " vanishing"
		}
		methods = append(methods, q.methods...)
		if q.methods == nil {
			methods = append(methods, declareLongRun(r, q.quality))
		}
	}
	if q.classes.Method != "" {
		methods = append(methods, q.declareClasses(r))
	}
	if s.effort.Runs > 0 {
		if q.reason != "" {
			r.warn("it is simulated, because %s", q.reason)
		}
		methods = append(methods, declareEffort(r, &q.plan, s.effort, final))
	}
	r.Method = strings.Join(methods, ", ")
}
