package compile

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"ramify/internal/element"
	"ramify/internal/units"

	"gonum.org/v1/gonum/stat/combin"

	"ramify/internal/figure"
	"ramify/internal/lists"
	"ramify/internal/suggest"
	"ramify/solvers/expr"
	"ramify/solvers/faulttree"
)

// A group has an event for each subset of its members, up to so many.
const maxSubsets = 5000

// shareOf returns the part of a member's probability that one subset of k members has, or "" if there is no such event.
func shareOf(c *element.CommonCause, k int) string {
	n := len(c.Members)
	factor := func(i int) string {
		tidy, _ := expr.Tidy(string(c.Factors[i]))
		return "(" + tidy + ")"
	}
	var terms []string
	switch {
	case c.Type == element.BetaFactor:
		return map[int]string{1: "1 - " + factor(0), n: factor(0)}[k]
	case c.Type == element.GreekLetter && k <= len(c.Factors)+1:
		for i := range k - 1 {
			terms = append(terms, factor(i))
		}
		if k <= len(c.Factors) {
			terms = append(terms, "(1 - "+factor(k-1)+")")
		}
		return fmt.Sprintf("%s / %g", strings.Join(terms, " * "), subsets(n-1, k-1))
	case k > len(c.Factors):
		return ""
	case c.Type == element.AlphaFactor:
		for i := range c.Factors {
			terms = append(terms, fmt.Sprintf("%d * %s", i+1, factor(i)))
		}
		return fmt.Sprintf("%s / (%g * (%s))", terms[k-1], subsets(n-1, k-1), strings.Join(terms, " + "))
	}
	return factor(k - 1)
}

func subsets(n, k int) float64 { return math.Round(combin.GeneralizedBinomial(float64(n), float64(k))) }

// causeNodes is a group as it is solved: for each member, the events of the subsets that hold it.
type causeNodes struct {
	*element.CommonCause
	compiled bool
	of       map[string][]*treeNode
	// firstTests holds that of each member, if they differ. Interval is then the least that it may be.
	firstTests map[string]float64
	interval   float64
}

// isUndeveloped tells that law from unknown, which is apportioned and may have a common cause.
func isUndeveloped(n *treeNode) bool {
	name, _ := n.event.Law.Call()
	return n.leaf.Law == faulttree.Never && name != "unknown"
}

// findFirstTests notes whether the members' tests are staggered.
func (t *treeScope) findFirstTests(c *causeNodes, law faulttree.Event) error {
	firsts := map[string]float64{}
	for _, id := range c.Members {
		member := t.nodes[id]
		if member == nil || member.event == nil {
			continue // That has been reported.
		}
		text := element.FiguresOf(member.event.Law)[element.FirstTest]
		if text == "" {
			return nil
		}
		first, err := element.Measure(t.scope, element.Value(text), units.Time)
		if err != nil {
			return fmt.Errorf("the first test of %s: %w", id, err)
		}
		firsts[id] = first
	}
	times := slices.Sorted(maps.Values(firsts))
	spread := times[len(times)-1] - times[0]
	interval, err := t.scope.Support(law.Args[1])
	switch {
	case spread == 0 || err != nil:
		return err
	case law.Law == faulttree.ProofTested:
		return errors.New("tests that take time cannot be staggered in a common-cause group; " +
			"give all members the same first test, or use the law periodic")
	case spread > interval.Low || spread == interval.Low && interval.Width() > 0:
		return fmt.Errorf("their first tests lie %s apart, and the interval may be %s; "+
			"put them all within one interval", figure.Plain(spread), figure.Plain(interval.Low))
	}
	c.firstTests = firsts
	c.interval = interval.Low
	return nil
}

// stagger gives the common failure of some members the tests of them all, as any one of those finds it.
func (c *causeNodes) stagger(e *faulttree.Event, members []string) {
	times := lists.Map(members, func(id string) float64 { return c.firstTests[id] })
	slices.Sort(times)
	e.First = times[0]
	for _, first := range slices.Compact(times)[1:] {
		if first-e.First < c.interval {
			e.Staggered = append(e.Staggered, first-e.First)
		}
	}
}

func (t *treeScope) openCauses() {
	t.causes = map[string]*causeNodes{}
	for _, problem := range element.CheckIDs("common cause",
		lists.Map(t.model.CommonCauses, func(c element.CommonCause) string { return c.ID })) {
		t.report(problem.Kind, problem.ID, "id", problem.Cause)
	}
	for i := range t.model.CommonCauses {
		c := &causeNodes{CommonCause: &t.model.CommonCauses[i]}
		for _, id := range c.Members {
			if n := t.nodes[id]; n == nil || n.event == nil {
				t.report("common cause", c.ID, "members", element.NoSuch("event", id, t.model.eventIDs()))
			} else if other := t.causes[id]; other != nil {
				t.report("common cause", c.ID, "members",
					fmt.Errorf("%s is a member of %s already; list it once", id, other.ID))
			}
			t.causes[id] = c
		}
	}
}

// splitByCause makes a member of a group the Or of the subsets that hold it, and reports whether the group is sound.
func (t *treeScope) splitByCause(n *treeNode) bool {
	c := t.causes[n.id]
	if !c.compiled {
		c.compiled = true
		field, err := t.checkCause(c.CommonCause, n)
		if err == nil {
			field = "members"
			err = t.findFirstTests(c, n.leaf)
		}
		if err == nil {
			field = "factors"
			err = t.expandCause(c, n.leaf)
		}
		t.report("common cause", c.ID, field, err)
	}
	n.logic = faulttree.Gate{Logic: faulttree.Or}
	n.inputs = c.of[n.id]
	return c.of != nil
}

func (t *treeScope) checkCause(c *element.CommonCause, member *treeNode) (field string, err error) {
	switch {
	case !slices.Contains(element.CauseTypes(), c.Type):
		return "type", fmt.Errorf("there is no type %q; %s", c.Type, suggest.OneOf(c.Type, element.CauseTypes()))
	case len(c.Members) < 2:
		return "members", errors.New("a group needs two members or more; add one, or remove the group")
	case len(c.Factors) == 0 || len(c.Factors) > len(c.FactorNames()):
		return "factors", fmt.Errorf("there are %d, and %d members take %s; add or remove some", len(c.Factors),
			len(c.Members), suggest.List(c.FactorNames()))
	case member.inputs != nil || member.trait.Link != nil || member.leaf.House || isUndeveloped(member):
		return "members", fmt.Errorf("%s has no probability of its own to share; give it a law that has", member.id)
	}
	spelt := func(law element.Value) string { return strings.Join(strings.Fields(string(law)), "") }
	for _, id := range c.Members {
		other := t.nodes[id]
		if other == nil || other.event == nil {
			continue
		}
		own, others := member.event.Law, other.event.Law
		if spelt(own) != spelt(others) && !element.WithFirstTestOf(own, others).Same(others) {
			return "members", fmt.Errorf("%s has the law %s and %s has %s; give all members the same, "+
				"but for the first test", member.id, own, id, others)
		}
		if other.event.Enabler != member.event.Enabler {
			return "members", fmt.Errorf("only one of %s and %s is an enabler; make all members enablers, or none",
				member.id, id)
		}
	}
	sum := 0.0
	for i, factor := range c.Factors {
		f, err := t.factor(factor)
		if err != nil {
			return c.FactorNames()[i], err
		}
		sum += t.scope.Crisp(f)
	}
	if c.Type == element.PhiFactor && math.Abs(sum-1) > 1e-4 || c.Type == element.AlphaFactor && sum == 0 {
		return "factors", fmt.Errorf("they sum to %s; make them sum to 1", figure.Plain(sum))
	}
	return "", nil
}

func (t *treeScope) expandCause(c *causeNodes, law faulttree.Event) error {
	of := map[string][]*treeNode{}
	count := 0.0
	for k := 1; k <= len(c.Members); k++ {
		share := shareOf(c.CommonCause, k)
		if share == "" {
			continue
		}
		count += subsets(len(c.Members), k)
		if count > maxSubsets {
			return fmt.Errorf("they make more than %s subsets of the members; use fewer factors, or the beta factor",
				figure.Count(maxSubsets))
		}
		var err error
		law.Share, err = t.scope.Formula(share)
		if err != nil {
			return err
		}
		for _, subset := range combin.Combinations(len(c.Members), k) {
			members := lists.Map(subset, func(i int) string { return c.Members[i] })
			n := &treeNode{in: t, sound: true, leaf: law}
			n.leaf.Name = t.prefix + "[" + strings.Join(members, " ") + "]"
			if c.firstTests != nil {
				c.stagger(&n.leaf, members)
			}
			t.unlisted = append(t.unlisted, n)
			for _, id := range members {
				of[id] = append(of[id], n)
			}
		}
	}
	c.of = of
	return nil
}
