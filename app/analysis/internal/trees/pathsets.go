package trees

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"ramify/app/internal/study"
	"ramify/internal/element"
	"ramify/internal/figure"
	"ramify/internal/lists"
	"ramify/projects"
	"ramify/solvers/faulttree"
	"ramify/widgets/table"
)

// addPathSets lists the minimal path sets of a block diagram: the least sets of blocks whose working is enough.
// They follow from the links alone, so each block stands as one event, whatever its law and its common causes.
func (l listing) addPathSets(ctx context.Context, q static, r *study.Draft) error {
	if q.job.Model.Kind != projects.BlockDiagram {
		return nil
	}
	plain := *q.job.Model
	plain.CommonCauses = nil
	plain.Blocks = slices.Clone(plain.Blocks)
	for i, block := range plain.Blocks {
		if block.Same == "" && !element.IsHouse(&block) {
			plain.Blocks[i] = projects.Event{ID: block.ID, Law: "probability(0.5)"}
		}
	}
	tree, _ := q.job.Project.Tree(&plain, q.job.Scope, []string{r.Top}) // Its problems are the diagram's own.
	tree.NodeLimit = q.tree.NodeLimit
	solver, err := faulttree.NewSolver(ctx, &tree.Tree, q.job.Scope)
	if err != nil {
		return err
	}
	counts, sets, err := solver.PathSets(tree.Find(r.Top), l.rows, tree.NodeLimit/2)
	if _, tooLarge := errors.AsType[*faulttree.TooLarge](err); tooLarge {
		r.Warn("the minimal path sets are left out, as they outgrew the limit on nodes; raise maxNodes to get them")
		return nil
	}
	if err != nil {
		return err
	}
	count := 0.0
	for _, n := range counts {
		count += n
	}
	r.Values = append(r.Values, study.Value{Name: "pathSetCount", Label: "Minimal path sets", Number: count})
	r.Summary += fmt.Sprintf(" It has %s.", strings.Replace(cutSetCount(count), "cut", "path", 1))
	if float64(len(sets)) < count {
		r.Accuracy = append(r.Accuracy,
			fmt.Sprintf("The list of path sets holds %s of the shortest.", figure.Count(len(sets))))
	}
	listPathSets(r, &plain, &tree.Tree, sets)
	return nil
}

// pathSetMark begins the text of a path set, which tells it from a cut set of the same blocks.
const pathSetMark = "via "

func listPathSets(r *study.Draft, m *projects.Model, tree *faulttree.Tree, sets [][]int) {
	t := r.AddTable("pathSets", "Minimal path sets", study.Column{
		Key: "blocks", Heading: "Minimal path set",
		Meaning: "A minimal path set is a set of blocks that together keep the system working, and has none to spare.",
	}, orderColumn)
	members := map[string][]string{}
	for _, set := range sets {
		names := lists.Map(set, tree.Name)
		slices.Sort(names)
		text := pathSetMark + cmp.Or(strings.Join(names, ", "), "no block")
		members[text] = names
		t.Add(table.Text(text), table.Number(float64(len(set))))
	}
	slices.SortFunc(t.Rows, func(a, b []table.Cell) int {
		return cmp.Or(cmp.Compare(a[1].Number, b[1].Number), cmp.Compare(a[0].Text, b[0].Text))
	})
	pointAtCutSet := r.Point
	r.Point = func(text string) *study.Finding {
		names, isPathSet := members[text]
		if !isPathSet {
			return pointAtCutSet(text)
		}
		lit := map[string]float64{element.In: 1, r.Top: 1}
		for _, block := range m.Blocks {
			if slices.Contains(names, cmp.Or(block.Same, block.ID)) {
				lit[block.ID] = 1
			}
		}
		return &study.Finding{Title: "Path set " + text, Weights: lit}
	}
}
