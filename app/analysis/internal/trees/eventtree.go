package trees

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"ramify/app/internal/study"
	"ramify/internal/element"
	"ramify/internal/lists"
	"ramify/internal/suggest"
	"ramify/projects"
	"ramify/solvers/eventtree"
	"ramify/solvers/stateclass"
)

// This file holds what the analyses of event trees share, and the values on their diagrams.

func init() {
	study.RegisterModel(study.ModelKind{
		Assumes: []string{
			"Barriers are independent of each other and of the initiating event, but for the events that they share.",
			"Each barrier is in one state when it is demanded, and the weights of consequences add up.",
		},
		Name:       projects.EventTree,
		Page:       "event-trees",
		SharesTime: true,
		Survey:     surveyEventTree,
		Explain:    explainEventTreeNode,
	})
}

// eventTrees is an analysis of one or more.
type eventTrees struct {
	*hybrid
	model *eventtree.Model
	time  float64
}

func newEventTrees(j *study.Job, models ...*projects.Model) *eventTrees {
	model, problems := j.Project.EventTrees(j.Scope, models...)
	j.Problems = append(j.Problems, problems...)
	q := &eventTrees{hybrid: hybridOf(j, model.Tree), model: model, time: study.TimeSetting.Read(j)}
	checkSampled(j, "time", q.tree.Step, q.time)
	q.checkSolvableAt(q.time)
	if model.HasHazard() {
		static{hybrid: q.hybrid, time: q.time}.prepareFrequencies()
	}
	if q.tree.Step > 0 && q.time == 0 {
		j.Fail("time", errors.New("a sampled tree has no values before its first sample; give a later time"))
	}
	return q
}

// solver builds the diagram of every path, and solves them for the crisp inputs.
func (q *eventTrees) solver(ctx context.Context) (*eventtree.Solver, *eventtree.Solution, error) {
	read := q.model.Reads()
	v, err := q.staticPart(ctx, read...)
	if err != nil {
		return nil, nil, suggestSimulation(err)
	}
	static := eventtree.Static{Tree: v.static, Numbers: map[int]int{}}
	for i, node := range read {
		static.Numbers[node] = v.nodes[i]
	}
	s, err := eventtree.NewSolver(ctx, q.model, static, q.job.Scope, q.time)
	if err != nil {
		return nil, nil, err
	}
	crisp, err := s.At(s.Crisp())
	return s, crisp, err
}

// declareSolver writes into the result how the paths were solved.
func (q *eventTrees) declareSolver(r *study.Draft, s *eventtree.Solver) {
	q.declareDiagram(r, s.Averages(), q.time, "")
	if record := q.record(); record.Contested || record.NoChain != "" {
		q.cautionOrder(r)
	}
	if q.model.HasHazard() {
		r.Accuracy = append(r.Accuracy, "An initiating event that reads a node has its hazard rate, w / (1 − Q). "+
			"The barriers are taken as they are at the instant after it occurs.")
	}
	hasNoFrequency := func(i eventtree.Initiator) bool { return i.Top == eventtree.None && i.Frequency == nil }
	if unset := lists.Filter(q.model.Initiators, hasNoFrequency); unset != nil {
		names := lists.Map(unset, func(i eventtree.Initiator) string { return i.Name })
		r.Accuracy = append(r.Accuracy, fmt.Sprintf("No frequency is given for %s, so it counts as 1 per %s.",
			suggest.List(names), q.job.Project.Unit()))
	}
}

// outcomesOf lists the consequences of an event tree, and then its sequences.
func outcomesOf(m *projects.Model) []string {
	return append(lists.Map(m.Consequences, func(c element.Consequence) string { return c.ID }),
		lists.Map(m.Sequences, func(s element.Sequence) string { return s.ID })...)
}

// group is the paths that have something in common.
type group[Key comparable] struct {
	key Key
	eventtree.Sum
}

// groupPaths sorts the paths by a key, in the order in which each is first met.
func groupPaths[Key comparable](m *eventtree.Model, keyOf func(eventtree.Branch) Key) (groups []group[Key]) {
	places := map[Key]int{}
	for _, end := range m.Ends() {
		key := keyOf(m.Branches[end])
		if _, known := places[key]; !known {
			places[key] = len(groups)
			groups = append(groups, group[Key]{key: key})
		}
		groups[places[key]].Ends = append(groups[places[key]].Ends, end)
	}
	return groups
}

// consequences groups the paths that have one by it.
func (q *eventTrees) consequences() []group[string] {
	groups := groupPaths(q.model, func(b eventtree.Branch) string { return b.End.Consequence })
	return lists.Filter(groups, func(g group[string]) bool { return g.key != "" })
}

// pathsTo returns those that end in a sequence or a consequence.
func (q *eventTrees) pathsTo(outcome string) eventtree.Sum {
	return eventtree.Sum{Ends: lists.Filter(q.model.Ends(), func(end int) bool {
		own := q.model.Branches[end].End
		return own.Sequence == outcome || own.Consequence == outcome
	})}
}

func riskOf(sum eventtree.Sum) eventtree.Sum { return eventtree.Sum{Ends: sum.Ends, Weighted: true} }

// light returns some paths, as the diagram points them out.
func (q *eventTrees) light(title string, ends []int) *study.Finding {
	lit := map[string]float64{}
	for _, end := range ends {
		for _, b := range q.model.Path(end) {
			lit[q.model.Branches[b].Name] = 1
		}
		lit[q.model.Branches[end].End.Sequence] = 1
		lit[q.model.Branches[end].End.Consequence] = 1
	}
	return &study.Finding{Title: title, Weights: lit}
}

func surveyEventTree(ctx context.Context, j *study.Job, _ string) (o study.Overview, err error) {
	states := projects.Number(statesSurveyed)
	j.Spec = &projects.Analysis{ID: j.Spec.ID, Time: j.Spec.Time, MaxNodes: j.Spec.MaxNodes, MaxStates: states}
	q := newEventTrees(j, j.Model)
	q.budget = stateclass.Quick
	// An unfinished tree has values wherever it is finished.
	isOfAnalysis := func(p projects.Problem) bool { return p.Kind == "analysis" && !p.Warning }
	if err := projects.Problems(lists.Filter(j.Problems, isOfAnalysis)).Err(); err != nil || q.model.Branches == nil {
		return o, err
	}
	s, crisp, err := q.solver(ctx)
	if OutOfReach(err) {
		return study.Overview{Caption: "Too large to solve here; a sequences analysis gives the values"}, nil
	}
	if err != nil {
		return o, err
	}
	o.Values = q.valuesOn(crisp, j.Problems.Err() == nil)
	o.Caption = fmt.Sprintf("Probabilities given the path so far, and frequencies per %s, %s", j.Project.Unit(),
		j.When(q.time))
	if s.IsBounded() {
		o.Caption = fmt.Sprintf("Upper bounds on the frequencies per %s, %s", j.Project.Unit(), j.When(q.time))
		for _, b := range q.model.Branches {
			delete(o.Values, b.Name)
		}
	} else if len(s.Inputs()) > 0 {
		o.Caption += ", for the crisp inputs"
	}
	return o, nil
}

// valuesOn returns what the diagram shows. The totals are left out unless the tree is whole.
func (q *eventTrees) valuesOn(solution *eventtree.Solution, isWhole bool) map[string]float64 {
	values := map[string]float64{}
	for i, b := range q.model.Branches {
		frequency := solution.Frequencies[i]
		if b.After == eventtree.None {
			values[b.Name] = frequency
		} else if before := solution.Probabilities[b.After]; before > 0 {
			values[b.Name] = min(solution.Probabilities[i]/before, 1)
		}
		if b.End == nil {
			continue
		}
		values[element.FrequencyKey(b.Name)] = frequency
		if b.End.Weight != nil {
			values[element.RiskKey(b.Name)] = frequency * solution.Weights[i]
		}
		if isWhole {
			values[b.End.Sequence] += frequency
		}
		if isWhole && b.End.Weight != nil {
			values[element.FrequencyKey(b.End.Consequence)] += frequency
			values[element.RiskKey(b.End.Consequence)] += frequency * solution.Weights[i]
		}
	}
	return values
}

// An explanation lists no more paths than this.
const pathsListed = 6

// explainEventTreeNode gives the product along each path that leads to a node.
func explainEventTreeNode(
	ctx context.Context, p *projects.Project, m *projects.Model, a *projects.Analysis, node string,
) (lines []string, err error) {
	o, err := study.Survey(ctx, p, m.ID, a, "")
	if err != nil {
		return nil, err
	}
	model, _ := p.EventTrees(p.Scope(), m) // The values are of as much of it as is sound.
	x := study.Explanation{Project: p, Scope: p.Scope(), Model: m, Values: o.Values}
	var paths []int
	for i, b := range model.Branches {
		if b.Name == node || b.End != nil && (b.End.Sequence == node || b.End.Consequence == node) {
			paths = append(paths, i)
		}
	}
	if paths == nil || o.Values == nil {
		return nil, fmt.Errorf("%s has no value of its own; choose a branch, a sequence or a consequence", node)
	}
	lines = []string{o.Caption + ". A frequency is the product along its path, and the paths to one end add up."}
	total := 0.0
	for k, last := range paths {
		var factors []string
		product := 1.0
		for _, b := range model.Path(last) {
			factors = append(factors, x.Of(model.Branches[b].Name))
			product *= o.Values[model.Branches[b].Name]
		}
		total += product
		if k < pathsListed {
			lines = append(lines, fmt.Sprintf("• %s = %s", strings.Join(factors, " × "), study.FourDigits(product)))
		}
	}
	if len(paths) > 1 {
		lines = append(lines, fmt.Sprintf("All %d paths give %s.", len(paths), study.FourDigits(total)))
	}
	return append(lines, "Where barriers share an event, a branch's probability given its path differs from "+
		"the barrier's own."), nil
}
