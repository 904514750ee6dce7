package analysis

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"

	"ramify/internal/figure"
	"ramify/projects"
	"ramify/solvers/dynamic"
	"ramify/solvers/faulttree"
	"ramify/solvers/petri"
	"ramify/solvers/stateclass"
)

const defaultStates, mostStates = 1_000_000, 20_000_000

// hybrid solves a tree with any gates: its static part by decision diagram, and
// each dynamic part by its chain or else through its net.
type hybrid struct {
	job     *job
	tree    *dynamic.Tree
	options dynamic.Options
	budget  stateclass.Budget

	guard sync.Mutex
	// solvers are all that have been used, and classes what the nets have needed.
	solvers []*dynamic.Solver
	classes netStudy
}

func (j *job) hybrid(tops ...string) *hybrid {
	tree, problems := j.project.Tree(j.model, j.scope, tops)
	j.problems = append(j.problems, problems...)
	for _, top := range tops {
		if j.spec.Kind == "" {
			break
		}
		if g := j.model.Gate(top); g != nil && g.Constrains() {
			j.fail("top", fmt.Errorf("%s is a constraint, which has no value; choose a gate or an event", top))
		}
	}
	tree.NodeLimit = j.whole("maxNodes", j.spec.MaxNodes, faulttree.NodeLimit, 100, 16*faulttree.NodeLimit)
	h := &hybrid{job: j, tree: tree, budget: stateclass.Usual}
	h.options = dynamic.Options{
		Limit: j.whole("maxStates", j.spec.MaxStates, defaultStates, 1, mostStates),
		ByNet: h.byNet,
		AsNet: h.outcomesNet,
	}
	return h
}

// view is a solver with some of the tree's nodes.
type view struct {
	*faulttree.Solver
	static *faulttree.Tree
	// nodes holds the numbers in the static tree of those asked for.
	nodes []int
}

// reduce returns a view of all that bears on some nodes.
func (h *hybrid) reduce(ctx context.Context, nodes ...int) (v view, err error) {
	tree, tops := h.tree, nodes
	if !tree.IsStatic() {
		tree, tops = tree.Behind(nodes...)
	}
	reduced, err := tree.Reduce(ctx, tops, h.job.scope.Slots(), h.options)
	if err != nil {
		return v, err
	}
	h.guard.Lock()
	h.solvers = append(h.solvers, reduced)
	h.guard.Unlock()
	v.static = reduced.Static
	v.nodes = nodes
	if !h.tree.IsStatic() {
		v.nodes = nil
		for _, node := range nodes {
			v.nodes = append(v.nodes, v.static.Find(h.tree.Name(node)))
		}
	}
	v.Solver, err = faulttree.NewSolver(ctx, v.static, h.job.scope)
	return v, err
}

// valued lists the nodes that have a value.
func (h *hybrid) valued() (nodes []int) {
	for node := range h.tree.Nodes() {
		if !h.tree.Kind(node).Constrains() {
			nodes = append(nodes, node)
		}
	}
	return nodes
}

// everyNode returns a row for each node that has one. Those in sight of the main
// view are solved together, and the rest each by a view of its own, on all cores.
// A node whose own chain is out of reach has no row.
func (h *hybrid) everyNode(
	ctx context.Context, main view, solve func(v view) ([][]float64, error),
) ([][]float64, error) {
	rows := make([][]float64, h.tree.Nodes())
	seen := map[string]int{}
	for node := range main.static.Nodes() {
		seen[main.static.Name(node)] = node
	}
	jobs := [][]int{nil}
	main.nodes = nil
	for _, node := range slices.Backward(h.valued()) {
		if own, inSight := seen[h.tree.Name(node)]; inSight {
			jobs[0] = append(jobs[0], node)
			main.nodes = append(main.nodes, own)
		} else {
			jobs = append(jobs, []int{node})
		}
	}
	return rows, inParallel(ctx, len(jobs), func(ctx context.Context, i int) (err error) {
		v := main
		if i > 0 {
			v, err = h.reduce(ctx, jobs[i]...)
		}
		var own [][]float64
		if err == nil {
			own, err = solve(v)
		}
		for k := 0; k < len(own) && err == nil; k++ {
			rows[jobs[i][k]] = own[k]
		}
		if i > 0 && outOfReach(err) {
			return nil
		}
		return err
	})
}

func outOfReach(err error) bool {
	_, beyond := errors.AsType[*dynamic.Beyond](err)
	return beyond || beyondReach(err)
}

// asNet returns a tree's net with numbers, and a measure for each condition on its nodes.
func (h *hybrid) asNet(
	tree *dynamic.Tree, slots []float64, conditions func(places []string) []string,
) (*stateclass.Problem, error) {
	drawn, err := h.job.project.Net(tree, func(string) string { return "" })
	if err != nil {
		return nil, err
	}
	return h.netProblem(&drawn.Model, slots, conditions(drawn.Of))
}

// untilOccurs returns a tree's net with numbers, which stops when a node first occurs.
//
// A value that lasts no time does not count, as it has no probability either. So the net stops only once
// every gate and dependency has acted: by a transition whose priority is below all of theirs.
func (h *hybrid) untilOccurs(node int, slots []float64) (*stateclass.Problem, error) {
	drawn, err := h.job.project.Net(h.tree, func(string) string { return "" })
	if err != nil {
		return nil, err
	}
	names := projects.NewNamer(append(drawn.NodeIDs(), h.job.project.ParameterNames()...))
	occurred := names.Fresh("Occurred")
	drawn.Places = append(drawn.Places, projects.Place{ID: occurred})
	drawn.Transitions = append(drawn.Transitions, projects.Transition{
		ID: names.Fresh("occurs"), Delay: "immediate",
		Guard: projects.Value(drawn.Of[node] + " && !" + occurred), Update: projects.Value(occurred + " = 1"),
	})
	p, err := h.netProblem(&drawn.Model, slots, []string{occurred})
	if err == nil {
		p.Net.Stop = p.Measures[0].Number
	}
	return p, err
}

func (h *hybrid) netProblem(model *projects.Model, slots []float64, measures []string) (*stateclass.Problem, error) {
	net, scope, problems := model.Net(h.job.scope)
	if err := problems.Err(); err != nil {
		return nil, fmt.Errorf("the tree's net: %w", err)
	}
	p := &stateclass.Problem{
		Net:    net,
		Slots:  append(slices.Clone(slots), make([]float64, len(net.Places))...),
		Budget: h.budget,
	}
	for _, measure := range measures {
		number, err := projects.Marked(scope, projects.Value(measure), false)
		if err != nil {
			return nil, err
		}
		p.Measures = append(p.Measures, petri.Measure{Name: measure, Number: number})
	}
	return p, nil
}

// outcomesNet returns a part's net, with a measure for each combination of its outputs.
func (h *hybrid) outcomesNet(part *dynamic.Tree, outputs []int, slots []float64) (*stateclass.Problem, error) {
	return h.asNet(part, slots, func(places []string) (conditions []string) {
		for outcome := range 1 << len(outputs) {
			var terms []string
			for i, output := range outputs {
				terms = append(terms, fmt.Sprintf("%s == %d", places[output], outcome>>i&1))
			}
			conditions = append(conditions, strings.Join(terms, " && "))
		}
		return conditions
	})
}

func (h *hybrid) byNet(
	ctx context.Context, part *dynamic.Tree, outputs []int, slots, times []float64,
) ([][]float64, error) {
	p, err := h.outcomesNet(part, outputs, slots)
	if err != nil {
		return nil, err
	}
	curves := &stateclass.Curves{}
	if times[0] != faulttree.LongRun {
		curves, err = p.Transient(ctx, stateclass.Times{At: times}, "")
	} else if means, failure := p.LongRun(ctx); failure == nil {
		curves.Means = [][]float64{means.Measures}
		curves.Quality = means.Quality
	} else {
		err = failure
	}
	if err != nil {
		return nil, err
	}
	h.guard.Lock()
	defer h.guard.Unlock()
	h.classes.used(curves.Quality)
	return curves.Means, nil
}

func (h *hybrid) record() (record dynamic.Record) {
	for _, s := range h.solvers {
		record = record.And(s.Record)
	}
	return record
}

// declare writes into the result how the tree was solved, after the method of its static part.
func (h *hybrid) declare(r *Result, record dynamic.Record) {
	methods := slices.DeleteFunc([]string{r.Method}, func(method string) bool { return method == "" })
	if record.States > 0 && record.Parts == 1 {
		methods = append(methods, "a Markov chain of "+counted(record.States, "state"))
	} else if record.States > 0 {
		methods = append(methods,
			fmt.Sprintf("Markov chains of up to %s for %d independent parts", counted(record.States, "state"),
				record.Parts))
	}
	if record.Quality.Sweeps > 0 {
		methods = append(methods, declareLongRun(r, record.Quality))
	}
	if record.Renewal > 0 {
		methods = append(methods, "renewal equations")
		r.Exact = false
		r.Accuracy = append(r.Accuracy,
			fmt.Sprintf("The linked chain's curves have an estimated error of %s of each value.",
				figure.Digits(record.Renewal, 2)))
	}
	if h.classes.classes.Method != "" {
		methods = append(methods, "through the Petri net by "+h.classes.declareClasses(r))
		r.Accuracy = append(r.Accuracy, "It goes through the net because "+record.NoChain+".")
	}
	r.Method = strings.Join(methods, ", ")
}

// boundSmall says how large a probability may be, if the paths that a net left out could change its first digits.
func (h *hybrid) boundSmall(r *Result, values Values) {
	leftOut := float64(h.record().Parts) * leftOut(h.classes.classes)
	for _, value := range values {
		if shows(leftOut, value.Number) {
			r.Summary += fmt.Sprintf(" Counting the paths that were left out, the %s is at most %s.", value.Name,
				figure.Digits(1.05*(value.Number+leftOut), 2))
		}
	}
}

// tryOtherOrder warns if a value is different when simultaneous failures are taken in the opposite order.
func (h *hybrid) tryOtherOrder(r *Result, value Value, solve func(other *hybrid) (float64, error)) error {
	other := &hybrid{job: h.job, tree: h.tree, options: h.options, budget: h.budget}
	other.options.Backward = true
	x, err := solve(other)
	if err == nil && x != value.Number && !(math.Abs(x-value.Number) <= 1e-9*min(x, value.Number)) {
		r.warn("the answer depends on the order of simultaneous failures. They are taken as they are listed; "+
			"in the opposite order the %s is %s. Make the dependency or the claim on the spare unambiguous", value.Name,
			figure.Apart(min(x, value.Number), max(x, value.Number))(x))
	}
	return err
}

// checkOrder does that for the probability of a node at a time.
func (h *hybrid) checkOrder(ctx context.Context, r *Result, node int, time, probability float64) error {
	if record := h.record(); record.NoChain != "" {
		h.cautionOrder(r)
	} else if record.Contested {
		return h.tryOtherOrder(r, Value{Name: "probability", Number: probability},
			func(other *hybrid) (float64, error) {
				v, err := other.reduce(ctx, node)
				if err != nil {
					return 0, err
				}
				return v.Node(v.nodes[0], time).Value(v.Crisp())
			})
	}
	return nil
}

// cautionOrder is for the methods that try one order only.
func (h *hybrid) cautionOrder(r *Result) {
	if h.tree.MayContest() {
		r.warn("simultaneous failures and claims on a spare are taken as they are listed, " +
			"and it is not checked whether the answer depends on that order")
	}
}
