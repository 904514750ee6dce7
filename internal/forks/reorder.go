package forks

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"

	"ramify/internal/element"
	"ramify/internal/figure"
	"ramify/internal/lists"
	"ramify/projects"
	"ramify/solvers/expr"
)

// A barrier moves by changing places with one neighbour at a time, as a variable does in a decision diagram.
// Every combination of states still ends in the sequence that it did, so no result changes. A path that did not
// fork on the barrier which now comes first is drawn once under each of its branches.

// limb is a branch with all that follows it.
type limb struct {
	element.Branch
	fork []*limb
}

func (l *limb) clone() *limb { return &limb{l.Branch, lists.Map(l.fork, (*limb).clone)} }

func (l *limb) forksOn(barrier string) bool { return len(l.fork) > 0 && l.fork[0].Barrier == barrier }

// goOnAs gives it a copy of what follows another.
func (l *limb) goOnAs(other *limb) {
	l.Sequence = other.Sequence
	l.fork = other.clone().fork
}

// sameWay reports whether two branches say the same, whatever they follow and lead to.
func sameWay(a, b *limb) bool {
	bare := func(l *limb) element.Branch {
		own := l.Branch
		own.ID, own.After, own.Sequence = "", "", ""
		return own
	}
	return reflect.DeepEqual(bare(a), bare(b))
}

// sameFuture reports whether the same follows two branches.
func sameFuture(a, b *limb) bool {
	return a.Sequence == b.Sequence &&
		slices.EqualFunc(a.fork, b.fork, func(a, b *limb) bool { return sameWay(a, b) && sameFuture(a, b) })
}

// isComplete reports whether the branches of a fork add up to 1, whatever values the parameters have.
func isComplete(fork []*limb) bool {
	isRest := func(l *limb) bool { return l.State == element.Works && !element.HasOwnValue(&l.Branch) }
	if slices.ContainsFunc(fork, isRest) {
		return len(fork) == 2 || len(fork) > 2 && !slices.ContainsFunc(fork, func(l *limb) bool { return l.Node != "" })
	}
	if len(fork) == 2 && fork[0].Node != "" {
		return fork[0].Reading == fork[1].Reading && fork[0].Negated != fork[1].Negated
	}
	sum := 0.0
	for _, l := range fork {
		x, err := expr.NewScope(nil).Constant(string(l.Probability))
		if err != nil {
			return false
		}
		sum += x
	}
	const rounding = 1e-15
	return math.Abs(sum-1) < rounding
}

// Move puts a barrier in another column, and changes no result.
func (t Tree) Move(barrier string, column int) error {
	column = min(max(column, 0), len(t.Barriers)-1)
	forks := element.Forks(t.Branches)
	count := 0
	var grow func(b *element.Branch) *limb
	grow = func(b *element.Branch) *limb {
		own := forks[b.ID]
		delete(forks, b.ID)
		count++
		return &limb{*b, lists.Map(own, grow)}
	}
	roots := lists.Map(t.Initiators, func(i element.Initiator) *limb {
		return grow(&element.Branch{ID: i.ID, Sequence: i.Sequence})
	})
	if count != len(t.Branches)+len(roots) {
		return errors.New("some branches follow nothing; delete those first")
	}
	for at := t.Column(barrier); at != column; at = t.Column(barrier) {
		if column < at {
			at--
		}
		s := swap{first: t.Barriers[at].ID, second: t.Barriers[at+1].ID}
		for _, root := range roots {
			if err := s.apply(root); err != nil {
				return fmt.Errorf("%s and %s cannot change places, as %w", s.first, s.second, err)
			}
		}
		t.Barriers[at], t.Barriers[at+1] = t.Barriers[at+1], t.Barriers[at]
	}
	t.plant(roots)
	return nil
}

// swap lets two neighbouring barriers change places.
type swap struct {
	first, second string
	// branches counts those that have been met or made.
	branches int
}

// A tree may grow to so many branches as its barriers move.
const maxBranches = 20_000

func (s *swap) apply(l *limb) error {
	if !l.forksOn(s.first) {
		for _, next := range l.fork {
			if err := s.apply(next); err != nil {
				return err
			}
		}
		return nil
	}
	at := slices.IndexFunc(l.fork, func(way *limb) bool { return way.forksOn(s.second) })
	if at < 0 {
		return nil
	}
	outer, inner := l.fork, l.fork[at].fork
	if err := s.check(outer, inner); err != nil {
		return err
	}
	l.fork = nil
	for k, way := range inner {
		turned := &limb{Branch: way.Branch}
		turned.Sequence = ""
		for _, old := range outer {
			own := &limb{Branch: old.Branch}
			own.goOnAs(old)
			if old.forksOn(s.second) {
				own.goOnAs(old.fork[k])
			}
			turned.fork = append(turned.fork, own)
		}
		// A fork that makes no difference any more goes, so that moving back restores the tree.
		differs := func(other *limb) bool { return !sameFuture(other, turned.fork[0]) }
		if isComplete(turned.fork) && !slices.ContainsFunc(turned.fork, differs) {
			turned.goOnAs(turned.fork[0])
		}
		l.fork = append(l.fork, turned)
	}
	s.branches += l.size()
	if s.branches > maxBranches {
		return fmt.Errorf("the tree would have more than %s branches", figure.Count(maxBranches))
	}
	return nil
}

func (l *limb) size() int {
	size := 1
	for _, next := range l.fork {
		size += next.size()
	}
	return size
}

// check makes sure that the forks on the second barrier, of which inner is one, do not depend on the first.
func (s *swap) check(outer, inner []*limb) error {
	setsHouses := func(l *limb) bool { return len(l.On)+len(l.Off) > 0 }
	if slices.ContainsFunc(outer, setsHouses) || slices.ContainsFunc(inner, setsHouses) {
		return errors.New("a branch sets house events for what follows it; remove that setting first")
	}
	for _, way := range outer {
		if way.forksOn(s.second) && !slices.EqualFunc(way.fork, inner, sameWay) {
			return fmt.Errorf("the branches of %s have other values or words after each state of %s; "+
				"make them the same first", s.second, s.first)
		}
		if !way.forksOn(s.second) && !isComplete(inner) {
			return fmt.Errorf("a fork on %s cannot be seen to add up to 1; complete it first", s.second)
		}
	}
	return nil
}

// plant writes the branches back, each before those that follow it. A copy gets an id of its own.
func (t Tree) plant(roots []*limb) {
	names := projects.NewNamer(t.NodeIDs())
	used := map[string]bool{}
	t.Branches = nil
	var add func(after string, l *limb)
	add = func(after string, l *limb) {
		if used[l.ID] {
			l.ID = names.Fresh("b1")
		}
		used[l.ID] = true
		l.After = after
		t.Branches = append(t.Branches, l.Branch)
		for _, next := range l.fork {
			add(l.ID, next)
		}
	}
	for _, root := range roots {
		for _, l := range root.fork {
			add(root.ID, l)
		}
	}
}
