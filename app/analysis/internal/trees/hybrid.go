package trees

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"ramify/app/internal/study"
	"ramify/internal/figure"
	"ramify/solvers/dynamic"
	"ramify/solvers/faulttree"
	"ramify/solvers/stateclass"
)

// hybrid solves a tree with any gates: its static part by decision diagram, and
// each dynamic part by its chain or else through its net.
type hybrid struct {
	job     *study.Job
	tree    *dynamic.Tree
	options dynamic.Options
	budget  stateclass.Budget
	// countsDemands is set if the analysis finds frequencies, in which an event that lasts no time counts.
	countsDemands bool

	guard sync.Mutex
	// solvers are all that have been used, and classes what the nets have needed.
	solvers []*dynamic.Solver
	classes stateclass.Quality
}

func newHybrid(j *study.Job, tops ...string) *hybrid {
	tree, problems := j.Project.Tree(j.Model, j.Scope, tops)
	j.Problems = append(j.Problems, problems...)
	for _, top := range tops {
		if j.Spec.Kind == "" {
			break
		}
		if g := j.Model.Gate(top); g != nil && g.Constrains() {
			j.Fail("top", fmt.Errorf("%s is a constraint, which has no value; choose a gate or an event", top))
		}
	}
	return hybridOf(j, tree)
}

func hybridOf(j *study.Job, tree *dynamic.Tree) *hybrid {
	tree.NodeLimit = nodeLimit.Read(j)
	h := &hybrid{job: j, tree: tree, budget: stateclass.Usual}
	h.options = dynamic.Options{
		Limit: stateLimit.Read(j),
		ByNet: h.byNet,
		AsNet: h.outcomesNet,
	}
	return h
}

// Models that are exported from a plant's database set many events to 0 or 1. From so many on, those are worth
// putting in before the diagram is built, which can make it thousands of times smaller.
const certainWorthSettling = 16

// settle does that for a static tree, and reports whether it did. Such events then have no effect to be found.
func (h *hybrid) settle() bool {
	certain := h.events(func(e *faulttree.Event) bool {
		_, isCertain := e.IsCertain(h.job.Scope)
		return isCertain && !e.House
	})
	if len(certain) < certainWorthSettling || !h.tree.IsStatic() || h.tree.Step > 0 {
		return false
	}
	h.tree.Tree = *h.tree.Settled(h.job.Scope)
	return true
}

// view is a solver with some of the tree's nodes.
type view struct {
	*faulttree.Solver
	static *faulttree.Tree
	// parts solves what is not static.
	parts *dynamic.Solver
	// nodes holds the numbers in the static tree of those asked for.
	nodes []int
}

// reduce returns a view of all that bears on some nodes.
func (h *hybrid) reduce(ctx context.Context, nodes ...int) (v view, err error) {
	return h.reduceWith(ctx, h.options, nodes...)
}

func (h *hybrid) reduceWith(ctx context.Context, options dynamic.Options, nodes ...int) (v view, err error) {
	v, err = h.staticPartWith(ctx, options, nodes...)
	if err == nil {
		v.Solver, err = faulttree.NewSolver(ctx, v.static, h.job.Scope)
	}
	return v, err
}

// staticPart is reduce, but builds no diagram, so the view has no solver.
func (h *hybrid) staticPart(ctx context.Context, nodes ...int) (v view, err error) {
	return h.staticPartWith(ctx, h.options, nodes...)
}

func (h *hybrid) staticPartWith(ctx context.Context, options dynamic.Options, nodes ...int) (v view, err error) {
	tree, tops := h.tree, nodes
	hasParts := !tree.IsStatic() || h.options.InOnePart
	if hasParts {
		tree, tops = tree.Behind(nodes...)
	}
	reduced, err := tree.Reduce(ctx, tops, h.job.Scope.Slots(), options)
	if err != nil {
		return v, err
	}
	h.guard.Lock()
	h.solvers = append(h.solvers, reduced)
	h.guard.Unlock()
	v.static = reduced.Static
	v.parts = reduced
	v.nodes = nodes
	if hasParts {
		v.nodes = nil
		for _, node := range nodes {
			v.nodes = append(v.nodes, v.static.Find(h.tree.Name(node)))
		}
	}
	return v, nil
}

// nodesWithValues lists the nodes that have a value.
func (h *hybrid) nodesWithValues() (nodes []int) {
	for node := range h.tree.Nodes() {
		if !h.tree.Kind(node).Constrains() && !h.tree.IsInner(node) {
			nodes = append(nodes, node)
		}
	}
	return nodes
}

// A node that the top does not need may be bounded to within this share, if its chain is large.
const shareOfOthers = 1e-4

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
	// Of the nodes that are alike, one is solved: solved holds that one, by their common number.
	alike := h.tree.Alike(h.job.Scope.Slots())
	solved := map[int]int{}
	var others []int
	for _, node := range slices.Backward(h.nodesWithValues()) {
		if own, inSight := seen[h.tree.Name(node)]; inSight {
			jobs[0] = append(jobs[0], node)
			main.nodes = append(main.nodes, own)
			solved[alike[node]] = node
		} else {
			others = append(others, node)
		}
	}
	for _, node := range others {
		if _, isSolved := solved[alike[node]]; !isSolved || h.countsDemands {
			jobs = append(jobs, []int{node})
			solved[alike[node]] = node
		}
	}
	defer func() {
		for _, node := range others {
			if rows[node] == nil && !h.countsDemands {
				rows[node] = rows[solved[alike[node]]]
			}
		}
	}()
	aside := h.options
	aside.Share = shareOfOthers
	return rows, study.InParallel(ctx, len(jobs), func(ctx context.Context, i int) (err error) {
		v := main
		if i > 0 {
			v, err = h.reduceWith(ctx, aside, jobs[i]...)
		}
		var own [][]float64
		if err == nil {
			own, err = solve(v)
		}
		for k := 0; k < len(own) && err == nil; k++ {
			rows[jobs[i][k]] = own[k]
		}
		if i > 0 && OutOfReach(err) {
			return nil
		}
		return err
	})
}

func OutOfReach(err error) bool {
	_, beyond := errors.AsType[*dynamic.Beyond](err)
	return beyond || study.BeyondReach(err)
}

func (h *hybrid) record() (record dynamic.Record) {
	for _, s := range h.solvers {
		record = record.And(s.Record)
	}
	return record
}

// declare writes into the result how the tree was solved, after the method of its static part.
func (h *hybrid) declare(r *study.Draft, record dynamic.Record) {
	methods := slices.DeleteFunc([]string{r.Method}, func(method string) bool { return method == "" })
	if record.States > 0 && record.Parts == 1 {
		methods = append(methods, "a Markov chain of "+study.Counted(record.States, "state"))
	} else if record.States > 0 {
		methods = append(methods,
			fmt.Sprintf("Markov chains of up to %s for %d independent parts", study.Counted(record.States, "state"),
				record.Parts))
	}
	if record.Quality.Sweeps > 0 {
		methods = append(methods, study.DeclareLongRun(r, record.Quality))
	}
	if record.Renewal > 0 {
		methods = append(methods, "renewal equations")
		r.Exact = false
		r.Accuracy = append(r.Accuracy,
			fmt.Sprintf("The linked chain's curves have an estimated error of %s of each value.",
				figure.Digits(record.Renewal, 2)))
	}
	if h.classes.Method != "" {
		methods = append(methods, "through the Petri net by "+study.DeclareClasses(r, h.classes))
		r.Accuracy = append(r.Accuracy, "It goes through the net because "+record.NoChain+".")
	}
	r.Method = strings.Join(methods, ", ")
}

// at is Curves.At, but a sampled tree works at time 0, when no gate has been evaluated.
func (h *hybrid) at(curves faulttree.Curves, times []float64) ([][]float64, error) {
	rows, err := curves.At(times)
	for i := range rows {
		if h.tree.Step > 0 && times[i] == 0 {
			clear(rows[i])
		}
	}
	return rows, err
}

// allAt returns the probability of each node at a time, as a row of one.
func (h *hybrid) allAt(ctx context.Context, main view, time float64) ([][]float64, error) {
	return h.everyNode(ctx, main, func(v view) ([][]float64, error) {
		rows, err := h.at(v.Curves(v.nodes), []float64{time})
		return slices.Collect(slices.Chunk(slices.Concat(rows...), 1)), err
	})
}
