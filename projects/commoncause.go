package projects

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat/combin"

	"ramify/internal/figure"
	"ramify/internal/suggest"
	"ramify/solvers/expr"
	"ramify/solvers/faulttree"
)

// The types of common-cause group.
const (
	BetaFactor  = "beta-factor"
	GreekLetter = "multiple-greek-letter"
	AlphaFactor = "alpha-factor"
	PhiFactor   = "phi-factor"
)

// CauseTypes lists them.
func CauseTypes() []string { return []string{BetaFactor, GreekLetter, AlphaFactor, PhiFactor} }

// A group has an event for each subset of its members, up to so many.
const mostSubsets = 5000

// CommonCause returns the group that an event belongs to, or nil.
func (m *Model) CommonCause(event string) *CommonCause {
	return find(m.CommonCauses, func(c *CommonCause) bool { return slices.Contains(c.Members, event) })
}

// CauseIDs lists the common-cause groups.
func (m *Model) CauseIDs() []string {
	return column(m.CommonCauses, func(c CommonCause) string { return c.ID })
}

// keepMembers takes events out of their groups, and drops a group that this leaves with fewer than two.
func (m *Model) keepMembers(keep func(id string) bool) {
	var kept []CommonCause
	for _, c := range m.CommonCauses {
		before := len(c.Members)
		c.Members = slices.DeleteFunc(c.Members, func(id string) bool { return !keep(id) })
		if len(c.Members) >= min(before, 2) {
			kept = append(kept, c)
		}
	}
	m.CommonCauses = kept
}

// LeaveCause takes an event out of its group.
func (m *Model) LeaveCause(event string) { m.keepMembers(func(id string) bool { return id != event }) }

// FactorNames names all the factors that the group may have. Those left off the end count as 0.
func (c *CommonCause) FactorNames() (names []string) {
	for k := 1; k <= len(c.Members); k++ {
		switch {
		case c.Type == BetaFactor:
			return []string{"β"}
		case c.Type == GreekLetter && k > 1:
			names = append(names, fmt.Sprint("ρ", k))
		case c.Type != GreekLetter:
			names = append(names, fmt.Sprint(map[string]string{AlphaFactor: "α", PhiFactor: "φ"}[c.Type], k))
		}
	}
	return names
}

// share returns the part of a member's probability that one subset of k members has, or "" if there is no such event.
func (c *CommonCause) share(k int) string {
	n := len(c.Members)
	factor := func(i int) string {
		tidy, _ := expr.Tidy(string(c.Factors[i]))
		return "(" + tidy + ")"
	}
	var terms []string
	switch {
	case c.Type == BetaFactor:
		return map[int]string{1: "1 - " + factor(0), n: factor(0)}[k]
	case c.Type == GreekLetter && k <= len(c.Factors)+1:
		for i := range k - 1 {
			terms = append(terms, factor(i))
		}
		if k <= len(c.Factors) {
			terms = append(terms, "(1 - "+factor(k-1)+")")
		}
		return fmt.Sprintf("%s / %g", strings.Join(terms, " * "), subsets(n-1, k-1))
	case k > len(c.Factors):
		return ""
	case c.Type == AlphaFactor:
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
	*CommonCause
	compiled bool
	of       map[string][]*treeNode
}

func (t *treeScope) openCauses() {
	t.causes = map[string]*causeNodes{}
	for _, problem := range checkIDs("common cause", t.model.CauseIDs()) {
		t.report(problem.Kind, problem.ID, "id", problem.Cause)
	}
	for i := range t.model.CommonCauses {
		c := &causeNodes{CommonCause: &t.model.CommonCauses[i]}
		for _, id := range c.Members {
			if n := t.nodes[id]; n == nil || n.event == nil {
				t.report("common cause", c.ID, "members", NoSuch("event", id, t.model.EventIDs()))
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
			field = "factors"
			err = t.expandCause(c, n.leaf)
		}
		t.report("common cause", c.ID, field, err)
	}
	n.logic = faulttree.Gate{Logic: faulttree.Or}
	n.inputs = c.of[n.id]
	return c.of != nil
}

func (t *treeScope) checkCause(c *CommonCause, member *treeNode) (field string, err error) {
	switch {
	case !slices.Contains(CauseTypes(), c.Type):
		return "type", fmt.Errorf("there is no type %q; %s", c.Type, suggest.OneOf(c.Type, CauseTypes()))
	case len(c.Members) < 2:
		return "members", errors.New("a group needs two members or more; add one, or remove the group")
	case len(c.Factors) == 0 || len(c.Factors) > len(c.FactorNames()):
		return "factors", fmt.Errorf("there are %d, and %d members take %s; add or remove some", len(c.Factors),
			len(c.Members), suggest.List(c.FactorNames()))
	case member.inputs != nil || member.trait.Link != nil || member.leaf.House || member.leaf.Law == faulttree.Never:
		return "members", fmt.Errorf("%s has no probability of its own to share; give it a law that has", member.id)
	}
	spelt := func(e *Event) string { return strings.Join(strings.Fields(string(e.Law)), "") }
	for _, id := range c.Members {
		other := t.nodes[id]
		if other != nil && other.event != nil && spelt(other.event) != spelt(member.event) {
			return "members", fmt.Errorf("%s has the law %s and %s has %s; give all members the same", member.id,
				member.event.Law, id, other.event.Law)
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
	if c.Type == PhiFactor && math.Abs(sum-1) > 1e-4 || c.Type == AlphaFactor && sum == 0 {
		return "factors", fmt.Errorf("they sum to %s; make them sum to 1", figure.Plain(sum))
	}
	return "", nil
}

func (t *treeScope) expandCause(c *causeNodes, law faulttree.Event) error {
	of := map[string][]*treeNode{}
	count := 0.0
	for k := 1; k <= len(c.Members); k++ {
		share := c.share(k)
		if share == "" {
			continue
		}
		count += subsets(len(c.Members), k)
		if count > mostSubsets {
			return fmt.Errorf("they make more than %s subsets of the members; use fewer factors, or the beta factor",
				figure.Count(mostSubsets))
		}
		var err error
		law.Share, err = t.scope.Formula(share)
		if err != nil {
			return err
		}
		for _, subset := range combin.Combinations(len(c.Members), k) {
			members := column(subset, func(i int) string { return c.Members[i] })
			n := &treeNode{in: t, sound: true, leaf: law}
			n.leaf.Name = t.prefix + "[" + strings.Join(members, " ") + "]"
			t.subsets = append(t.subsets, n)
			for _, id := range members {
				of[id] = append(of[id], n)
			}
		}
	}
	c.of = of
	return nil
}
