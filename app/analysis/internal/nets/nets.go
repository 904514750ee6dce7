// Package nets holds the analyses of a Petri net, each in a file of its name.
package nets

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"ramify/app/internal/study"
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

func init() {
	study.RegisterModel(study.ModelKind{
		Assumes: []string{
			"The delays of transitions are drawn independently, and a firing takes no time.",
		},
		Name:     projects.PetriNet,
		Page:     "petri-nets",
		Survey:   surveyNet,
		Explain:  explainNetNode,
		AddChain: addChain,
	})
}

// The settings that analyses of nets share.
var (
	measuresSetting = study.Form{Field: "measures", Label: "Measures"}
	stopSetting     = study.Form{Field: "stop", Label: "Stop when", Default: "never"}
	netMethod       = study.Form{Field: "method", Label: "Method", Default: "auto", Options: study.OneOf(netMethods...)}
	markingLimit    = study.Whole{
		Field:  "maxMarkings",
		Label:  "Markings ≤",
		Absent: 5_000_000,
		Least:  1,
		Most:   50_000_000,
	}
)

func compileNet(j *study.Job) (*petri.Net, *expr.Scope) {
	net, scope, problems := j.Model.Net(j.Scope)
	j.Problems = append(j.Problems, problems...)
	return net, scope
}

// netMethods lists the values of method for a net. The last solves and simulates.
var netMethods = []string{"auto", "exact", stateclass.Forward, stateclass.Regenerative, "simulation", "compare"}

// netStudy is a timed analysis of a net: it reads the settings, and chooses
// between the Markov chain, state classes and simulation.
type netStudy struct {
	job     *study.Job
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
	// bounds is the worst of the chains that were not followed whole.
	bounds markov.Earnings
	// restingRun is set if a simulated run has proved a mean time infinite.
	restingRun bool
}

// netSolution holds a row of estimates for each time; or for the long run, one
// each for the measures, the places and the transitions. Exact ones have no error.
type netSolution struct {
	rows    [][]simulation.Estimate
	classes int
	effort  simulation.Effort
	means   *simulation.Means
	// A curve has these too, unless they are out of reach or not asked for.
	totals  [][]simulation.Estimate
	firings []simulation.Estimate
}

func newNetStudy(j *study.Job) *netStudy {
	net, scope := compileNet(j)
	q := &netStudy{
		job:        j,
		limit:      markingLimit.Read(j),
		levels:     study.FewLevels.Read(j),
		simulating: j.Spec.Method == "simulation",
		plan:       j.Plan(),
	}
	q.plan.Net = net
	if !slices.Contains(netMethods, cmp.Or(j.Spec.Method, "auto")) {
		j.Fail("method", projects.NoSuch("method", j.Spec.Method, netMethods))
	}
	q.budget = stateclass.Patient
	if slices.Contains([]string{"", "auto", "compare"}, j.Spec.Method) {
		q.budget = stateclass.Usual
	}
	var err error
	if j.Spec.Stop != "" {
		net.Stop, err = projects.Marked(scope, j.Spec.Stop, false)
		j.Fail("stop", err)
	}
	formulas := net.Formulas()
	taken := []string{"", "time"}
	for _, entry := range j.Spec.Measures {
		measure := petri.Measure{Name: entry.Name}
		measure.Number, err = projects.Marked(scope, entry.Value, true)
		for _, ending := range []string{"", "Error", "Low", "High", "Simulated", "SimulatedError"} {
			if slices.Contains(taken, entry.Name+ending) {
				err = fmt.Errorf("%q would name two columns of the table; give the measure another name",
					entry.Name+ending)
			}
			taken = append(taken, entry.Name+ending)
		}
		j.Fail("measure "+entry.Name, err)
		formulas = append(formulas, measure.Formula)
		q.plan.Measures = append(q.plan.Measures, measure)
	}
	if j.Problems.Err() == nil {
		q.binding = scope.Bind(formulas)
	}
	return q
}

// measurePlaces makes each place a measure, if the analysis has none.
func (q *netStudy) measurePlaces() {
	j := q.job
	if len(q.plan.Measures) > 0 || j.Problems.Err() != nil {
		return
	}
	scope := j.Scope.With(j.Model.PlaceIDs())
	for _, place := range q.plan.Net.Places {
		number, err := projects.Marked(scope, projects.Value(place.Name), false)
		if err != nil || number.Reads == nil || place.Name == "time" {
			j.Fail("measures",
				fmt.Errorf("there are none, and the place %q cannot stand for one; add a measure", place.Name))
		}
		q.plan.Measures = append(q.plan.Measures, petri.Measure{Name: place.Name, Number: number})
	}
}

func (q *netStudy) crisp() []float64 { return fuzzy.Middles(q.binding.Numbers) }

// netQuestion is the part that differs between the long run and a curve.
type netQuestion interface {
	exactly(ctx context.Context, graph *petri.Graph) (*netSolution, error)
	byClasses(ctx context.Context, problem *stateclass.Problem) (*netSolution, error)
	simulate(ctx context.Context, plan *simulation.Plan, watch func(*netSolution)) (*netSolution, error)
	// present fills in a result. Beside an exact solution there may be a simulated one.
	present(ctx context.Context, g *study.FuzzyRanges, main, beside *netSolution) error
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
		if !study.BeyondReach(err) {
			return s, err
		}
		if cmp.Or(q.job.Spec.Method, "auto") == "auto" && !q.settled {
			q.simulating = true
			q.reason = err.Error()
			return q.simulate(ctx, question, x, watch)
		}
		return nil, fmt.Errorf("it cannot be solved exactly: %w; set the method to simulation", err)
	})
}

// classMethod returns the method of state classes that was asked for, if one was.
func (q *netStudy) classMethod() string {
	if method := q.job.Spec.Method; method == stateclass.Forward || method == stateclass.Regenerative {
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

// objective returns one number of the solution as a function of the fuzzy inputs.
func (q *netStudy) objective(ctx context.Context, question netQuestion, row, column int) fuzzy.Objective {
	o := study.ObjectiveOf(ctx, func(ctx context.Context, x []float64) (*netSolution, error) {
		return q.solveAt(ctx, question, x, func(*netSolution) {})
	}, nil, func(s *netSolution) float64 { return s.rows[row][column].Mean })
	o.Noisy = q.simulating
	return o
}

func (q *netStudy) answer(ctx context.Context, r *study.Draft, question netQuestion) error {
	var main, beside *netSolution
	watch := func(s *netSolution) {
		study.TellEarly(ctx, r, func(early *study.Draft) error {
			first, second := s, (*netSolution)(nil)
			if main != nil {
				first, second = main, s
			}
			err := question.present(ctx, &study.FuzzyRanges{Result: early}, first, second)
			q.declare(early, s, false)
			return err
		})
	}
	main, err := q.solveAt(ctx, question, q.crisp(), watch)
	if err == nil && q.job.Spec.Method == "compare" {
		beside, err = q.simulate(ctx, question, q.crisp(), watch)
	}
	if err != nil {
		return err
	}
	g := &study.FuzzyRanges{Result: r, Inputs: q.binding.Numbers, Levels: q.levels}
	if err := question.present(ctx, g, main, beside); err != nil {
		return err
	}
	q.declare(r, cmp.Or(beside, main), true)
	g.Declare()
	return nil
}

// declare writes into the result how the net was solved.
func (q *netStudy) declare(r *study.Draft, s *netSolution, final bool) {
	var methods []string
	if q.markings > 0 {
		methods = []string{"Markov chain of " + figure.Count(q.markings-q.vanishing) + " markings"}
		if q.vanishing > 0 {
			methods[0] += " and " + figure.Count(q.vanishing) + " vanishing"
		}
		methods = append(methods, q.methods...)
		if q.methods == nil {
			methods = append(methods, study.DeclareLongRun(r, q.quality))
		}
	}
	if q.bounds.Error > 0 {
		r.Exact = false
		r.Accuracy = append(r.Accuracy, fmt.Sprintf("The %s likeliest markings are followed, and the others have a "+
			"probability of at most %s. Each mean and total is proven to be within %s of its size. "+
			"The method exact follows all.", figure.Count(q.bounds.Kept),
			figure.Digits(study.RoundUp(q.bounds.Lost), 2), figure.Digits(study.RoundUp(q.bounds.Error), 2)))
	}
	if q.restingRun {
		methods = append(methods, "simulation, in which a run came to rest without the failure")
	}
	if q.classes.Method != "" {
		methods = append(methods, study.DeclareClasses(r, q.classes))
		if q.quality.Sweeps > 0 {
			methods = append(methods, study.DeclareLongRun(r, q.quality))
		}
	}
	if s.effort.Runs > 0 {
		if q.reason != "" {
			r.Warn("it is simulated, because %s", q.reason)
		}
		methods = append(methods, study.DeclareEffort(r, &q.plan, s.effort, final))
	}
	r.Method = strings.Join(methods, ", ")
}

// addEstimate adds a value from the first row of a solution, with its error or its simulated twin.
func addEstimate(r *study.Draft, value study.Value, main, beside *netSolution, column int) {
	r.Values = append(r.Values, value)
	if main.effort.Runs > 0 {
		r.Values = append(r.Values, value.Margin(main.rows[0][column].Error))
	} else if beside != nil {
		e := beside.rows[0][column]
		simulated := study.Value{Name: value.Name + "Simulated", Label: value.Label + ", simulated", Number: e.Mean}
		r.Values = append(r.Values, simulated, simulated.Margin(e.Error))
	}
}
