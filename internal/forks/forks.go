// Package forks holds the edits that restructure an event tree: splitting and pruning its branches, and adding,
// removing and moving its barriers. They change a model in place.
package forks

import (
	"errors"
	"fmt"
	"slices"

	"ramify/internal/element"
	"ramify/internal/lists"
	"ramify/projects"
)

// Tree is an event tree that is being edited.
type Tree struct{ *projects.Model }

// Initiator returns one, or nil. So do the methods after it.
func (t Tree) Initiator(id string) *element.Initiator {
	return lists.Find(t.Initiators, func(i *element.Initiator) bool { return i.ID == id })
}

// Barrier is explained with Initiator.
func (t Tree) Barrier(id string) *element.Barrier {
	return lists.Find(t.Barriers, func(b *element.Barrier) bool { return b.ID == id })
}

// Branch is explained with Initiator.
func (t Tree) Branch(id string) *element.Branch {
	return lists.Find(t.Branches, func(b *element.Branch) bool { return b.ID == id })
}

// Sequence is explained with Initiator.
func (t Tree) Sequence(id string) *element.Sequence {
	return lists.Find(t.Sequences, func(s *element.Sequence) bool { return s.ID == id })
}

// Consequence is explained with Initiator.
func (t Tree) Consequence(id string) *element.Consequence {
	return lists.Find(t.Consequences, func(c *element.Consequence) bool { return c.ID == id })
}

// Column returns the place of a barrier, or −1.
func (t Tree) Column(barrier string) int {
	return slices.IndexFunc(t.Barriers, func(b element.Barrier) bool { return b.ID == barrier })
}

// End returns the field that holds the sequence of an initiator or a branch, or nil if there is none such.
func (t Tree) End(id string) *string {
	if b := t.Branch(id); b != nil {
		return &b.Sequence
	}
	if i := t.Initiator(id); i != nil {
		return &i.Sequence
	}
	return nil
}

// Fork returns the branches that follow an initiator or a branch.
func (t Tree) Fork(id string) []*element.Branch { return element.Forks(t.Branches)[id] }

// PathsTo lists the initiators and the branches that end in a sequence, from the top of the drawing down.
func (t Tree) PathsTo(sequence string) (lasts []string) {
	forks := element.Forks(t.Branches)
	var walk func(id, end string)
	walk = func(id, end string) {
		fork := forks[id]
		delete(forks, id)
		if fork == nil && end == sequence {
			lasts = append(lasts, id)
		}
		for _, b := range fork {
			walk(b.ID, b.Sequence)
		}
	}
	for _, i := range t.Initiators {
		walk(i.ID, i.Sequence)
	}
	return lasts
}

// Passed lists the barriers that the line of an initiator or a branch passes with no fork.
func (t Tree) Passed(id string) []element.Barrier {
	from, to := 0, len(t.Barriers)
	if b := t.Branch(id); b != nil {
		from = t.Column(b.Barrier) + 1
	}
	if fork := t.Fork(id); fork != nil {
		to = max(t.Column(fork[0].Barrier), from)
	}
	return t.Barriers[from:to]
}

func (t Tree) fresh(stem string) string { return projects.FreshName(stem, t.NodeIDs()) }

// AddBarrier puts a new one in a column, and returns its id. No path forks there yet.
func (t Tree) AddBarrier(column int) string {
	barrier := element.Barrier{ID: t.fresh("Barrier1"), Probability: "0.1"}
	barrier.Defaults = "probability"
	t.Barriers = slices.Insert(t.Barriers, min(max(column, 0), len(t.Barriers)), barrier)
	return barrier.ID
}

// AddInitiator adds one that ends in a new sequence, and returns its id.
func (t Tree) AddInitiator() string {
	initiator := element.Initiator{ID: t.fresh("Hazard"), Frequency: "1e-6", Sequence: t.AddSequence("")}
	initiator.Defaults = "frequency"
	t.Initiators = append(t.Initiators, initiator)
	return initiator.ID
}

// AddSequence adds one in which no path ends yet, and returns its id.
func (t Tree) AddSequence(consequence string) string {
	id := t.fresh("S1")
	t.Sequences = append(t.Sequences, element.Sequence{ID: id, Consequence: consequence})
	return id
}

// AddConsequence adds one, and returns its id.
func (t Tree) AddConsequence() string {
	consequence := element.Consequence{ID: t.fresh("C1"), Weight: "1"}
	consequence.Defaults = "weight"
	t.Consequences = append(t.Consequences, consequence)
	return consequence.ID
}

// Split forks the line of an initiator or a branch at a barrier that it passes. What followed it goes on after the
// barrier works. Where the barrier fails a new sequence ends, which is returned.
func (t Tree) Split(after, barrier string) (sequence string, err error) {
	if !slices.ContainsFunc(t.Passed(after), func(b element.Barrier) bool { return b.ID == barrier }) {
		return "", fmt.Errorf("%s does not pass %s with no fork; choose a barrier that it does", after, barrier)
	}
	end := t.End(after)
	works := element.Branch{ID: t.fresh("b1"), After: after, Barrier: barrier, State: element.Works, Sequence: *end}
	consequence := ""
	if old := t.Sequence(*end); old != nil {
		consequence = old.Consequence
	}
	*end = ""
	for _, b := range t.Fork(after) {
		b.After = works.ID
	}
	t.Branches = append(t.Branches, works)
	sequence = t.AddSequence(consequence)
	t.Branches = append(t.Branches,
		element.Branch{ID: t.fresh("b1"), After: after, Barrier: barrier, State: element.Fails, Sequence: sequence})
	return sequence, nil
}

// AddBranch gives the fork of a branch one more, with a new sequence and no value yet, and returns its id.
func (t Tree) AddBranch(beside string) string {
	other := *t.Branch(beside)
	states := lists.Map(t.Fork(other.After), func(b *element.Branch) string { return b.State })
	b := element.Branch{After: other.After, Barrier: other.Barrier, Sequence: t.AddSequence("")}
	for _, state := range []string{projects.FreshName("other", states), element.Works, element.Fails} {
		if !slices.Contains(states, state) {
			b.State = state
		}
	}
	b.ID = t.fresh("b1")
	t.Branches = append(t.Branches, b)
	return b.ID
}

// Prune takes away the fork after an initiator or a branch. What followed its first branch stays.
func (t Tree) Prune(after string) error {
	fork := t.Fork(after)
	if fork == nil {
		return errors.New("no fork follows it, so there is nothing to prune")
	}
	t.keepOnly(*fork[0])
	return nil
}

// keepOnly takes away a branch's fork, and lets what followed that branch follow what the fork did.
func (t Tree) keepOnly(kept element.Branch) {
	gone := lists.Map(t.Fork(kept.After), func(b *element.Branch) string { return b.ID })
	for _, b := range t.Fork(kept.ID) {
		b.After = kept.After
	}
	if end := t.End(kept.After); end != nil {
		*end = kept.Sequence
	}
	t.cut(gone...)
}

// cut removes some initiators or branches with all that follows, and the sequences that only those ended in.
func (t Tree) cut(ids ...string) {
	forks := element.Forks(t.Branches)
	gone := map[string]bool{}
	for ; len(ids) > 0; ids = ids[1:] {
		if !gone[ids[0]] {
			gone[ids[0]] = true
			ids = append(ids, lists.Map(forks[ids[0]], func(b *element.Branch) string { return b.ID })...)
		}
	}
	used := t.sequencesInUse()
	t.Initiators = slices.DeleteFunc(t.Initiators, func(i element.Initiator) bool { return gone[i.ID] })
	t.Branches = slices.DeleteFunc(t.Branches, func(b element.Branch) bool { return gone[b.ID] })
	t.dropUnused(used)
}

func (t Tree) sequencesInUse() map[string]bool {
	return lists.Set(append(lists.Map(t.Initiators, func(i element.Initiator) string { return i.Sequence }),
		lists.Map(t.Branches, func(b element.Branch) string { return b.Sequence })...))
}

// dropUnused removes the sequences that were in use, and are no longer.
func (t Tree) dropUnused(before map[string]bool) {
	now := t.sequencesInUse()
	t.Sequences = slices.DeleteFunc(t.Sequences, func(s element.Sequence) bool { return before[s.ID] && !now[s.ID] })
}

// EndIn makes a path end in another sequence.
func (t Tree) EndIn(last, sequence string) {
	used := t.sequencesInUse()
	*t.End(last) = sequence
	t.dropUnused(used)
}

// Remove deletes an element. A branch takes along what follows it, and its fork too if that is left with one branch
// that has no value of its own. A barrier's forks are pruned. A sequence takes along the branches that end in it.
func (t Tree) Remove(id string) {
	switch {
	case t.Initiator(id) != nil:
		t.cut(id)
	case t.Branch(id) != nil:
		t.removeBranch(*t.Branch(id))
	case t.Barrier(id) != nil:
		isOwn := func(b *element.Branch) bool { return b.Barrier == id }
		for b := lists.Find(t.Branches, isOwn); b != nil; b = lists.Find(t.Branches, isOwn) {
			t.keepOnly(*b)
		}
		t.Barriers = slices.Delete(t.Barriers, t.Column(id), t.Column(id)+1)
	case t.Sequence(id) != nil:
		for _, b := range lists.Filter(t.Branches, func(b element.Branch) bool { return b.Sequence == id }) {
			t.Remove(b.ID)
		}
		if !t.sequencesInUse()[id] {
			t.Sequences = slices.DeleteFunc(t.Sequences, func(s element.Sequence) bool { return s.ID == id })
		}
	default:
		t.Consequences = slices.DeleteFunc(t.Consequences, func(c element.Consequence) bool { return c.ID == id })
		for i, s := range t.Sequences {
			if s.Consequence == id {
				t.Sequences[i].Consequence = ""
			}
		}
	}
}

func (t Tree) removeBranch(b element.Branch) {
	others := lists.Filter(t.Fork(b.After), func(other *element.Branch) bool { return other.ID != b.ID })
	end := t.End(b.After)
	if len(others) == 1 && !element.HasOwnValue(others[0]) && end != nil {
		t.keepOnly(*others[0])
		return
	}
	if others == nil && end != nil {
		*end = b.Sequence
		if *end == "" {
			*end = t.AddSequence("")
		}
	}
	t.cut(b.ID)
}
