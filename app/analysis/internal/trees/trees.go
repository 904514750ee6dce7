// Package trees holds the analyses of a fault tree, each in a file of its name. A block diagram is solved as one,
// and an event tree reads them, so theirs are here too.
package trees

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"ramify/app/internal/study"
	"ramify/internal/element"
	"ramify/internal/figure"
	"ramify/internal/lists"
	"ramify/internal/suggest"
	"ramify/projects"
	"ramify/solvers/faulttree"
	"ramify/widgets/chart"
	"ramify/widgets/table"
)

func init() {
	study.RegisterModel(study.ModelKind{
		Name: projects.FaultTree,
		Page: "fault-trees",
		Assumes: []string{
			"Basic events are independent, but for the common causes, links and dynamic gates that the model states.",
			"Each event has either occurred or not, and the tree holds all the causes of its top event.",
		},
		SharesTime: true,
		Survey:     surveyTree,
		Explain:    explainTreeNode,
		AddNet:     addNet,
		AddDiagram: addDiagram,
	})
	study.RegisterModel(study.ModelKind{
		Name:     projects.BlockDiagram,
		Page:     "block-diagrams",
		SolvedAs: projects.FaultTree,
		Assumes: []string{
			"Blocks are independent, but for the common causes, links and repeated blocks that the model states.",
			"Each block either works or has failed. Links and voting nodes never fail.",
		},
		Survey:  surveyTree,
		Explain: explainTreeNode,
		AddNet:  addNet,
		AddTree: addTree,
	})
}

// The settings that analyses of trees share.
var (
	topSetting = study.Form{
		Field:   "top",
		Label:   "Top",
		Default: "the tree's top",
		Options: study.OfModel(possibleTops),
	}
	// missionSetting is the length of a mission. Its default is defaultMission.
	missionSetting = study.Real{Field: "time", Label: "Time", Default: "8760 h", Most: study.Unbounded}
	nodeLimit      = study.Whole{
		Field: "maxNodes", Label: "Nodes ≤", Absent: faulttree.NodeLimit, Least: 100, Most: 16 * faulttree.NodeLimit,
	}
	stateLimit = study.Whole{Field: "maxStates", Label: "States ≤", Absent: 1_000_000, Least: 1, Most: 20_000_000}
)

// possibleTops lists the nodes that an analysis of a model may be about.
func possibleTops(m *projects.Model) []string {
	switch m.Kind {
	case projects.EventTree:
		return outcomesOf(m)
	case projects.BlockDiagram:
		return append(m.Tops(), m.NodeIDs()...)
	}
	return m.NodeIDs()
}

// Each top has a result of its own, and more than this many could not be read.
const maxTops = 1000

// readTops reads the nodes that an analysis of a tree is about.
func readTops(j *study.Job) []string {
	if j.Spec.Top != "" {
		if !hasNode(j, "top", j.Spec.Top) {
			return nil
		}
		return []string{j.Spec.Top}
	}
	tops := j.Model.Tops()
	if len(tops) > maxTops {
		j.Fail("top", fmt.Errorf("%s gates feed nothing, and one analysis takes up to %s; choose the top",
			figure.Count(len(tops)), figure.Count(maxTops)))
		return nil
	}
	if len(tops) == 0 {
		// Gates that all feed each other hold a cycle, which says more.
		if _, problems := j.Project.Tree(j.Model, j.Scope, j.Model.NodeIDs()); len(j.Model.Gates) > 0 {
			j.Problems = append(j.Problems, problems...)
		}
		if j.Problems.Err() == nil {
			j.Fail("top", errors.New("the tree has no top gate; add a gate and connect events to it"))
		}
	}
	return tops
}

// topNouns says what may be the top of each kind of model.
var topNouns = map[string]string{
	projects.FaultTree:    "gate or event",
	projects.BlockDiagram: "block or node",
	projects.EventTree:    "sequence or consequence",
}

func hasNode(j *study.Job, field, id string) bool {
	ids := possibleTops(j.Model)
	if !slices.Contains(ids, id) {
		j.Fail(field, projects.NoSuch(topNouns[j.Model.Kind], id, ids))
		return false
	}
	return true
}

// defaultMission is the length of one that is given none.
func defaultMission(p *projects.Project) float64 { return p.Scale("yr") }

// declareStatic writes into the result how the tree was solved at a time, and which
// events count for something other than what a reader might think. The event
// solvedFor is left out of that.
func (h *hybrid) declareStatic(r *study.Draft, v view, t float64, solvedFor string) {
	h.declareDiagram(r, v.Averages(t), t, solvedFor)
}

// declareDiagram is declareStatic, given whether the results are means over the test cycle.
func (h *hybrid) declareDiagram(r *study.Draft, averages bool, t float64, solvedFor string) {
	r.Method = "binary decision diagram"
	if averages {
		r.Method += ", averaged over the test cycle"
		r.Accuracy = append(r.Accuracy,
			fmt.Sprintf("The mean over the common cycle of all tests and linked cycles is integrated to %s of its "+
				"value. "+
				"They all count from time 0 and never drift apart.", figure.Full(faulttree.AverageTolerance)))
	}
	h.declare(r, h.record())
	h.warnOfZeros(r, solvedFor)
	worn := h.events(func(e *faulttree.Event) bool { return e.Wears(h.job.Scope) && e.Name != solvedFor })
	if t == faulttree.LongRun && len(worn) > 0 {
		r.Warn("%s: never repaired, so probability 1 in the long run; give the analysis a time", suggest.List(worn))
	}
}

func (h *hybrid) events(match func(*faulttree.Event) bool) (names []string) {
	for i := range h.tree.Events {
		if e := &h.tree.Events[i]; match(e) {
			names = append(names, e.Name)
		}
	}
	return names
}

func (h *hybrid) warnOfZeros(r *study.Draft, solvedFor string) {
	zero := h.events(func(e *faulttree.Event) bool { return e.Law == faulttree.Never && e.Name != solvedFor })
	if zero != nil {
		r.Warn("%s: undeveloped or unknown, and counted as probability 0", suggest.List(zero))
	}
	demands := h.events(func(e *faulttree.Event) bool { return e.Law == faulttree.Frequency })
	if h.events(func(e *faulttree.Event) bool { return e.Phase }) != nil {
		r.Accuracy = lists.AppendNew(r.Accuracy, "Each probability and frequency is the mean over the phases, "+
			"weighted by their fractions of the time. A change of phase is no occurrence.")
	}
	if demands != nil && !h.countsDemands {
		r.Warn("%s: a demand lasts no time, so all that needs it has probability 0, however often it occurs; "+
			"a hazard-rate analysis gives how often", suggest.List(demands))
	}
}

// suggestSimulation gives the way out of what only a simulation could answer.
func suggestSimulation(err error) error {
	if OutOfReach(err) {
		return fmt.Errorf("it cannot be solved exactly: %w; a mission analysis can simulate it", err)
	}
	return err
}

func probabilityChart(j *study.Job, top string, curve *table.Table) *chart.Chart {
	return &chart.Chart{
		Name:   "curve",
		Tab:    "Curve",
		Title:  "Probability of " + top + " over time",
		X:      chart.Axis{Label: j.TimeAxis()},
		Y:      chart.Axis{Label: "Probability"},
		Series: []chart.Series{study.CurveSeries(curve.Sorted(0, false), "probability", top)},
	}
}

// called returns a top as it stands within a sentence. That of a block diagram is the loss of its end out.
func (h *hybrid) called(top string) string {
	if h.job.Model != nil && h.job.Model.Kind == projects.BlockDiagram && top == element.Out {
		return "system failure"
	}
	return top
}

// subject is called for the beginning of a sentence.
func (h *hybrid) subject(top string) string {
	if words := h.called(top); words != top {
		return strings.ToUpper(words[:1]) + words[1:]
	}
	return top
}
